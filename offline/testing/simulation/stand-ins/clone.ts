/** `structuredClone` for what stores hold, at a fraction of its cost. Blobs cannot change, so they are shared. */
export function clone<T>(value: T): T {
  if (typeof value !== 'object' || value === null || value instanceof Blob) return value;
  if (Array.isArray(value)) return value.map(clone) as T;
  if (value instanceof Map) return new Map(clone([...value])) as T;
  if (value instanceof Set) return new Set(clone([...value])) as T;
  const copy = { ...value };
  for (const key in copy) copy[key] = clone(copy[key]);
  return copy;
}
