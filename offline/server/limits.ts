import { RefusedError } from './errors';
import type { Limits } from './options';

export function assertFits(what: string, bytes: number, limit: number): void {
  if (bytes > limit) throw new RefusedError('sync/too-large', `${what} is over the limit of ${limit} bytes.`);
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
