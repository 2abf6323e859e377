import { deepEqual, encode, isPlainObject, needsNoEncoding } from '../runtime/internal';

/** Text that is the same for keys with the same content, whatever the order of their properties. */
export function hashKey(key: unknown): string {
  const isFlat = needsNoEncoding(key, Array.isArray(key) ? 1 : 0);
  return isFlat ? JSON.stringify(key) : JSON.stringify(encode(key), sortProperties);
}

function sortProperties(_: string, value: unknown): unknown {
  return isPlainObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}

/** Text is matched by its first characters, and an array by its first items. A lone value counts as one item. */
export function hasPrefix(key: unknown, prefix: unknown): boolean {
  if (typeof key === 'string' && typeof prefix === 'string') return key.startsWith(prefix);
  const parts = [key].flat();
  return [prefix].flat().every((part, index) => deepEqual(part, parts[index]));
}
