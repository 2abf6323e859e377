import { keysAt, toTerm } from '../../model/internal';
import type { Row } from '../protocol/messages';

const NONE: ReadonlySet<string> = /* @__PURE__ */ new Set();

/** The keys of the records that have had each value in a field. Nothing leaves it, so what it gives must be checked. */
export class ValueIndex {
  /** How many pairs of a value and a key it has. */
  size = 0;
  /** Most values of a unique field have one key, which needs no set. */
  readonly #keys = new Map<string, string | Set<string>>();
  readonly #isNested: boolean;

  constructor(readonly field: string) {
    this.#isNested = field.includes('.');
  }

  add(key: string, record: Row | undefined): void {
    const value = record?.[this.field];
    if (this.#isNested || typeof value === 'object') {
      for (const found of keysAt(record, this.field)) this.#add(found.key, key);
    } else if (value !== undefined && value !== '') this.#add(toTerm(value), key);
  }

  get(term: string): ReadonlySet<string> {
    const keys = this.#keys.get(term) ?? NONE;
    return typeof keys === 'string' ? new Set([keys]) : keys;
  }

  #add(term: string, key: string): void {
    const keys = this.#keys.get(term);
    if (typeof keys === 'object' ? keys.has(key) : keys === key) return;
    this.size++;
    if (typeof keys === 'object') keys.add(key);
    else this.#keys.set(term, keys === undefined ? key : new Set([keys, key]));
  }
}
