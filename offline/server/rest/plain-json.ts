// The REST face speaks the JSON that other programs expect: a date is ISO text, and null clears a field.
import { isPlainObject, type Json, setOwn } from '../../../runtime/internal';
import { encodeWithFiles } from '../../protocol/attachments';
import type { Row } from '../../protocol/messages';
import type { Collection } from '../collections';
import { RefusedError } from '../errors';
import type { Space } from '../space';
import { type Valid, validate } from '../vet';

const ISO_DATE = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;

export function toPlainJson(record: object): Json {
  const flatten = (_key: string, value: unknown): unknown => (isPlainObject(value) ? (value.$date ?? value) : value);
  return JSON.parse(JSON.stringify(encodeWithFiles(record)), flatten);
}

/** Validates a record. What the schema refuses is tried again as what JSON makes it of: a date, a set, a bigint or nothing. */
export async function validatePlain(
  space: Space,
  collection: Collection,
  input: Row,
  key?: string,
  before?: Row,
): Promise<Valid> {
  try {
    return await validate(space, collection, input, key, before);
  } catch (error) {
    if (!(error instanceof RefusedError) || !error.errors) throw error;
    const refused = new Set(Object.keys(error.errors));
    let changed = false;
    const reread = (value: unknown, path: string[]): unknown => {
      const wants = (type: string): boolean =>
        error.errors?.[path.join('.')]?.some((message) => message.toLowerCase().includes(`expected ${type}`)) === true;
      const isSet = Array.isArray(value) && wants('set');
      if (isSet || (wants('bigint') && /^-?\d+$/.test(String(value)))) {
        changed = true;
        return isSet ? new Set(value) : BigInt(value as string);
      }
      if (Array.isArray(value)) return value.map((item, index) => reread(item, [...path, String(index)]));
      if (isPlainObject(value)) {
        const copy: Row = {};
        for (const [field, item] of Object.entries(value)) setOwn(copy, field, reread(item, [...path, field]));
        return copy;
      }
      const other = value === null ? undefined : (toDate(value) ?? value);
      if (other === value || !refused.has(path.join('.'))) return value;
      changed = true;
      return other;
    };
    const second = reread(input, []);
    if (!changed) throw error;
    return validate(space, collection, second, key, before);
  }
}

function toDate(value: unknown): Date | undefined {
  const day = typeof value === 'string' ? ISO_DATE.exec(value)?.[1] : undefined;
  // Date would take 30 February for 2 March.
  if (day && new Date(day).toJSON()?.startsWith(day) && new Date(value as string).toJSON())
    return new Date(value as string);
}
