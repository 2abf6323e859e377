import { HaversackError } from '../error';
import { getOwn, isPlainObject, setOwn } from './objects';

export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

/** How deeply values may nest. It also stops a value that contains itself. */
const MAX_NESTING = 64;

/**
 * Turns a value into plain JSON that `decode` restores. What JSON lacks becomes an object with one `$` key:
 * `$date`, `$map`, `$set`, `$bigint`, `$number`, `$undefined`. A key of the value's own that starts with `$` gains
 * another. Properties that are `undefined` are left out.
 * @param other encodes any other kind of object, or returns `undefined` to refuse it
 */
export function encode(
  value: unknown,
  other?: (value: object) => Json | undefined,
  maxNesting: number = MAX_NESTING,
): Json {
  const path: (string | number)[] = [];
  const refuse = (what: string): never => {
    throw new HaversackError('data/not-storable', `Cannot store ${what} (at "${path.slice(0, 8).join('.')}").`);
  };
  const child = (item: unknown, key: string | number): Json => {
    if (path.push(key) > maxNesting) refuse(`a value that contains itself or nests more than ${maxNesting} deep`);
    const json = visit(item);
    path.pop();
    return json;
  };
  const visit = (item: unknown): Json => {
    if (typeof item === 'string' || typeof item === 'boolean' || item === null) return item;
    if (typeof item === 'number') return Number.isFinite(item) ? item + 0 : { $number: String(item) };
    if (typeof item === 'bigint') return { $bigint: String(item) };
    if (item === undefined) return { $undefined: true };
    if (Array.isArray(item)) return Array.from(item, child);
    if (isPlainObject(item)) {
      const json: JsonObject = {};
      for (const key of Object.keys(item)) {
        if (item[key] !== undefined) setOwn(json, key[0] === '$' ? `$${key}` : key, child(item[key], key));
      }
      return json;
    }
    if (item instanceof Date) return { $date: Number.isNaN(+item) ? refuse('an invalid date') : item.toISOString() };
    if (item instanceof Map) return { $map: Array.from(item, child) };
    if (item instanceof Set) return { $set: Array.from(item, child) };
    if (typeof item !== 'object') return refuse(`a ${typeof item}`);
    return other?.(item) ?? refuse(`an instance of ${item.constructor?.name}`);
  };
  return visit(value);
}

/** Whether `JSON.stringify` gives for `value` just what it would for `encode(value)`. It is far quicker to ask than to encode. */
export function needsNoEncoding(value: unknown, levels: number = MAX_NESTING): boolean {
  if (typeof value !== 'object')
    return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
  if (value === null) return true;
  if (levels === 0) return false;
  if (Array.isArray(value)) {
    for (const item of value) if (!needsNoEncoding(item, levels - 1)) return false;
    return true;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  for (const key in value) {
    const item = (value as Record<string, unknown>)[key];
    if (key[0] === '$' || (item !== undefined && !needsNoEncoding(item, levels - 1))) return false;
  }
  return true;
}

const REVIVERS: Record<string, (content: never) => unknown> = {
  $date: (text: string) => new Date(text),
  $map: (entries: [unknown, unknown][]) => new Map(entries),
  $set: (items: unknown[]) => new Set(items),
  $bigint: BigInt,
  $number: Number,
  $undefined: () => undefined,
};

/**
 * Restores what `encode` made. Parts that need no restoring are shared with `json`, not copied.
 * @param other restores a tag that `encode`'s `other` wrote
 */
export function decode(json: Json, other?: (tag: string, content: unknown) => unknown): unknown {
  if (typeof json !== 'object' || json === null) return json;
  if (Array.isArray(json)) return hasTags(json) ? json.map((item) => decode(item, other)) : json;
  if (!hasTags(json)) return json;
  const value: Record<string, unknown> = {};
  for (const key of Object.keys(json)) {
    const content = decode(json[key] as Json, other);
    if (key[0] !== '$') setOwn(value, key, content);
    else if (key[1] === '$') value[key.slice(1)] = content;
    else {
      const revive = getOwn(REVIVERS, key);
      if (revive) return revive(content as never);
      const revived = other?.(key, content);
      if (revived === undefined) throw new HaversackError('data/unknown-tag', `Cannot read a value tagged "${key}".`);
      return revived;
    }
  }
  return value;
}

function hasTags(json: JsonObject | Json[]): boolean {
  for (const key in json) {
    const item = (json as JsonObject)[key];
    if (key[0] === '$' || (typeof item === 'object' && item !== null && hasTags(item))) return true;
  }
  return false;
}
