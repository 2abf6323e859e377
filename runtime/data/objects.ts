/** Whether `value` is an object literal or has no prototype, as opposed to an array or a class's instance. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  // Judged by depth, since another realm (a frame, a test's sandbox) has its own Object.prototype.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Reads an own property, so that a key such as `constructor` finds nothing inherited. */
export function getOwn<T>(object: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Writes an own property, even one named `__proto__`. */
export function setOwn<T>(object: Record<string, T>, key: string, value: T): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Names for objects that cannot be looked into, such as files. Two with one name are equal. */
export const identities: WeakMap<object, string> = /* @__PURE__ */ new WeakMap();

/**
 * Compares plain objects, arrays, dates, maps and sets by content, and all else by identity. A property that is
 * `undefined` counts as absent.
 */
export function deepEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (a instanceof Date) return b instanceof Date && Object.is(+a, +b);
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((x, i) => deepEqual(x, b[i]));
  if (a instanceof Map || a instanceof Set)
    return b instanceof a.constructor && deepEqual([...a], [...(b as typeof a)]);
  if (!isPlainObject(a) || !isPlainObject(b))
    return identities.has(a as object) && identities.get(a as object) === identities.get(b as object);
  return (
    Object.keys(a).every((key) => deepEqual(a[key], getOwn(b, key))) &&
    Object.keys(b).every((key) => b[key] === undefined || Object.hasOwn(a, key))
  );
}

/** Whether `await` would wait for `value`. Query builders and other realms' promises are not instances of Promise. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}
