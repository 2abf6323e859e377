// An app gets copies of the records. Whatever it does to one, its next write is compared with what was stored.
import { isPlainObject, setOwn } from '../../runtime/internal';
import type { Row } from '../protocol/messages';

const copies = /* @__PURE__ */ new WeakMap<Row, Row>();

/** Copies what can be changed in place. A Blob cannot, and is known by its identity. */
export function deepCopy<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(deepCopy) as T;
  if (isPlainObject(value)) {
    const copy: Row = { ...value };
    for (const key in copy) if (typeof copy[key] === 'object') setOwn<unknown>(copy, key, deepCopy(copy[key]));
    return copy as T;
  }
  if (value instanceof Date) return new Date(value) as T;
  if (value instanceof Map) return new Map(deepCopy([...value])) as T;
  return value instanceof Set ? (new Set(deepCopy([...value])) as T) : value;
}

/** What a copy held when the app got it, or last put it. */
export interface Origin {
  /** The collection that it was read from. */
  owner: object;
  record: Row;
  /** `record` as the schema has left it: what the next change starts from. */
  seen: Row;
  isPut?: boolean;
}

/** Gives a copy's origin. A function under a hidden key, so that it comes through a framework's proxies as it is. */
const ORIGIN = /* @__PURE__ */ Symbol();

/** The copy of a record that the app gets. It is the same object for as long as the record is. */
export function handOut(record: Row, owner: object): Row {
  let copy = copies.get(record);
  if (!copy) {
    const origin: Origin = { owner, record, seen: record };
    copy = Object.defineProperty(deepCopy(record), ORIGIN, { value: () => origin });
    copies.set(record, copy);
  }
  return copy;
}

export function originOf(copy: unknown): Origin | undefined {
  return (copy as { [ORIGIN]?: () => Origin } | undefined)?.[ORIGIN]?.();
}

export function handedOut(record: Row): Row | undefined {
  return copies.get(record);
}

export function forgetCopy(record: Row): void {
  copies.delete(record);
}
