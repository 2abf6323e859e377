/**
 * Makes a random identifier of 32 hexadecimal digits, fit for a record's key. Unlike `crypto.randomUUID`, it also
 * works on pages served over plain HTTP.
 */
export function createId(): string {
  let id = '';
  for (const word of crypto.getRandomValues(new Uint32Array(4))) id += word.toString(16).padStart(8, '0');
  return id;
}

export const MAX_KEY_LENGTH = 256;

/** Whether a database and a URL can both hold `name` as it is. */
export function isName(name: unknown): name is string {
  return typeof name === 'string' && name.length > 0 && name.length <= MAX_KEY_LENGTH && !/[\0\p{Cs}]/u.test(name);
}

/** The text by which a record is known, or `undefined` if `value` cannot be a key. */
export function toKey(value: unknown): string | undefined {
  const key = Number.isFinite(value) ? String(value) : value;
  return isName(key) ? key : undefined;
}
