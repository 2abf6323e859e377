import { RECORD_NESTING } from '../protocol/attachments';
import { badOption, RefusedError } from './errors';
import { DEFAULT_LIMITS, type Limits } from './options';

const HIGHEST: Partial<Limits> = {
  nesting: RECORD_NESTING,
  requestsPerMinute: Number.POSITIVE_INFINITY,
  spaceBytes: Number.POSITIVE_INFINITY,
};

export function readLimits(given: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    const max = HIGHEST[name] ?? 2 ** 28;
    const limit = given[name] ?? limits[name];
    if (typeof limit !== 'number' || Math.floor(limit) !== limit || limit < 1 || limit > max)
      throw badOption(`limits.${name} must be from 1 to ${max}.`);
    limits[name] = limit;
  }
  return limits;
}

export function assertFits(what: string, bytes: number, limit: number): void {
  if (bytes > limit) throw new RefusedError('sync/too-large', `${what} is over the limit of ${limit} bytes.`);
}

export function replyTooLarge(limit: number, fitting: number): RefusedError {
  return new RefusedError(
    'sync/too-large',
    `The reply would be over the limit of ${limit} bytes. Its first ${fitting} items would fit, so ask for fewer.`,
  );
}

/** Gives the function that adds an item's size to that of a reply, and refuses it once that is too large. */
export function createReplyMeter({ replyBytes }: Limits): (bytes: number) => void {
  let [total, count] = [0, 0];
  return (bytes) => {
    total += bytes;
    if (total > replyBytes) throw replyTooLarge(replyBytes, count);
    count++;
  };
}

/** Checks a record, or a part of one that starts `depth` levels down, before anything recurses into it. Returns its size. */
export function assertRecordFits(json: unknown, limits: Limits, depth = 0): number {
  assertNesting(json, limits.nesting - depth, limits);
  const bytes = Buffer.byteLength(JSON.stringify(json) ?? '');
  assertFits('A record', bytes, limits.recordBytes);
  return bytes;
}

export function assertNesting(json: unknown, levels: number, limits: Limits): void {
  if (nestsDeeper(json, levels)) {
    throw new RefusedError('sync/too-deep', `A record nests deeper than the limit of ${limits.nesting} levels.`);
  }
}

function nestsDeeper(json: unknown, levels: number): boolean {
  if (typeof json !== 'object' || json === null) return levels < 0;
  return levels <= 0 || Object.values(json).some((item) => nestsDeeper(item, levels - 1));
}
