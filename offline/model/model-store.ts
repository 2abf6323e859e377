import type { Live } from '../../runtime/index';
import { isPlainObject } from '../../runtime/internal';
import { toKey } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import type { Key, OfflineStore } from '../types';
import { createKey, makesKeys } from './keys';
import { type Options as AggregateOptions, createAggregate } from './queries/aggregate';
import { refuse } from './queries/field';
import { referencesFrom } from './queries/join';
import { createModelQuery, type Options } from './queries/query';
import { unjoin } from './queries/unjoin';
import type { Table } from './table';

/** Gives a store what its model adds to it. */
export function extendStore(store: OfflineStore<Row>, table: Table): OfflineStore<Row> {
  const { model, records } = table;
  const { putMany, update } = store;
  const storedAt = (key: unknown): Row | undefined => records.seen(table.keyOf(toKey(key) ?? ''));

  function toRecord(given: Row): Row {
    if (!isPlainObject(given)) return given;
    const record = unjoin(table, given, storedAt(given[model.keyField]), true);
    const needsKey = record[model.keyField] === undefined && makesKeys(model);
    return needsKey ? { ...record, [model.keyField]: createKey(model) } : record;
  }

  return Object.assign(store, {
    newKey: () => createKey(model),
    put: (record: Row) => putMany([toRecord(record)]),
    putMany: (given: Iterable<Row>) => putMany(Array.from(given, toRecord)),
    update: (key: Key, patch: Row) =>
      update(key, isPlainObject(patch) ? unjoin(table, patch, storedAt(key), model.keyField in patch) : patch),
    query: (options: Live<Options> = {}) => createModelQuery(table, options),
    aggregate: (options: Live<AggregateOptions> = {}) => createAggregate(table, options),
    children(key: Live<Key | undefined>, collection: string, options: Live<Options> = {}) {
      const fields = referencesFrom(table, collection).map(({ field }) => field);
      if (fields.length === 0) refuse(`No reference leads from "${collection}" to "${table.name}".`);
      return createModelQuery(table.other(collection), options, { table, fields, key });
    },
  });
}
