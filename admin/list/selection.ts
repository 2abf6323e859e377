import { computed, effect, signal } from '../../runtime/index';
import type { Model } from '../data/collection';
import type { Row } from '../schema';
import type { ListState } from './state';

/** The rows that are ticked, on any page of the list. */
export interface Selection {
  /** Each as it was last seen. */
  records(): Row[];
  has(record: Row): boolean;
  set(records: Row[], selected: boolean): void;
  clear(): void;
}

export function createSelection(model: Model, state: ListState, rows: () => Row[]): Selection {
  const chosen = signal<ReadonlyMap<string, Row>>(new Map());
  const keyOf = (record: Row): string => String(model.keyOf(record));
  const clear = (): void => chosen.set(new Map());

  function set(records: Row[], selected: boolean): void {
    const next = new Map(chosen.peek());
    for (const record of records) selected ? next.set(keyOf(record), record) : next.delete(keyOf(record));
    chosen.set(next);
  }

  // An action must not reach rows that a new search has put out of sight.
  const criteria = computed(() => JSON.stringify([state.query().search, state.query().filters]));
  effect(() => {
    criteria();
    clear();
  });
  effect(() =>
    set(
      rows().filter((record) => chosen.peek().has(keyOf(record))),
      true,
    ),
  );
  return { set, clear, records: () => [...chosen().values()], has: (record) => chosen().has(keyOf(record)) };
}
