import { deepEqual } from '../../../runtime/internal';
import type { Row } from '../../protocol/messages';
import type { Table } from '../table';
import { type Field, type LookUp, SEEN } from './field';

/** What has happened to a collection, as some fields see it. */
export interface Changes {
  /** The records that have changed, or that read differently through a reference. */
  keys: Set<string>;
  /** Finds a record as it was before. */
  before: LookUp;
}

/** Follows a collection, and those that some of its fields lead to. */
export class Follower {
  readonly #clocks = new Map<Table, number>();

  constructor(
    readonly table: Table,
    readonly fields: readonly Field[],
  ) {
    const tables = [table];
    for (const field of fields) for (let at = field.link; at; at = at.rest.link) tables.push(at.rest.table);
    for (const each of tables) this.#clocks.set(each, each.records.clock.peek());
  }

  /** Makes the running computed depend on them. */
  follow(): void {
    for (const { records } of this.#clocks.keys()) records.clock();
  }

  /** The changes since the last call, if they are still known. */
  take(): Changes | undefined {
    const earlier = new Map<Table, Map<string, Row | undefined>>();
    for (const [table, clock] of this.#clocks) {
      const changes = table.records.changesSince(clock);
      if (!changes) return undefined;
      const records = new Map<string, Row | undefined>();
      for (const { key, before } of changes) if (!records.has(key)) records.set(key, before);
      earlier.set(table, records);
      this.#clocks.set(table, table.records.clock.peek());
    }
    /** The records for which a field leads to something that has changed. */
    const reach = ({ table, link }: Field): string[] => {
      if (!link) return [];
      const { reference, rest } = link;
      const parents = reach(rest);
      for (const [key, before] of earlier.get(rest.table) ?? []) {
        const after = SEEN(rest.table, key);
        if (!deepEqual(before && rest.own(before), after && rest.own(after))) parents.push(key);
      }
      return parents.flatMap((key) => [...table.candidates(reference.field, key)]);
    };
    const keys = new Set(earlier.get(this.table)?.keys());
    for (const field of this.fields) for (const key of reach(field)) keys.add(key);
    return {
      keys,
      before: (table, key) => (earlier.get(table)?.has(key) ? earlier.get(table)?.get(key) : SEEN(table, key)),
    };
  }
}
