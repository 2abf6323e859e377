// Collections for server code, and for `beforeWrite`.
import { applyIncrements } from '../../model/internal';
import { isPlainObject } from '../../runtime/internal';
import { snapshot } from '../protocol/attachments';
import { toKey } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import { storeAttachments } from './attachments/blobs';
import { eraseHistory, readHistory } from './audit/record-history';
import { notFound } from './errors';
import { list } from './queries/list';
import { toListQuery } from './queries/read-query';
import { totals } from './queries/totals';
import type { ServerCollection } from './rules/types';
import type { Space } from './space';
import { type Valid, validate } from './vet';
import type { Changeset } from './writing/changeset';
import { addressNew, expectNewKeys } from './writing/new-keys';
import type { Write, Written } from './writing/write';

export type Writer = (write: Write) => Promise<Written>;

/** Gives some work its transaction: one of its own, or that of the hook which asks. */
export type Runner = <T>(work: (changeset: Changeset, write: Writer) => Promise<T>) => Promise<T>;

export function openCollection(open: () => Space, name: string, run: Runner): ServerCollection<Row> {
  const collection = open().collection(name);
  const { limits, database } = open().backend;

  /** The write would store the files too, but with the space locked meanwhile. A record that fails is left to the write. */
  async function storeFilesOf(derive: (space: Space) => Promise<Valid>): Promise<void> {
    const space = open();
    const valid = database.isJoined() ? undefined : await derive(space).catch(() => undefined);
    if (valid) await storeAttachments(space, valid.files);
  }

  async function putMany(given: Iterable<Row>): Promise<Row | undefined> {
    const records = [...given];
    for (const record of records)
      if (holdsBlob(record, limits.nesting)) await storeFilesOf((space) => validate(space, collection, record));
    return run(async (changeset, write) => {
      const { space, ledger } = changeset;
      const check = (record: Row, key?: string): Promise<Valid> => validate(space, collection, record, key);
      // The numbers that the records bring come first, so that none is given twice.
      const numbered = [...collection.generated].flatMap(([field, kind]) => (kind === 'sequence' ? field : []));
      for (const field of collection.numbersKeys ? [collection.keyField, ...numbered] : numbered)
        for (const record of records) await ledger.counters.note(collection, field, record?.[field]);
      await expectNewKeys(
        changeset,
        collection,
        records.filter((record) => record?.[collection.keyField] === undefined).length,
      );
      const writes: Write[] = [];
      for (const record of records)
        writes.push(
          await addressNew(changeset, collection, record, check, collection.isModelled && collection.keyField === 'id'),
        );
      await ledger.load(writes.map(({ key }) => ({ collection: name, key })));
      for (const each of writes) await write(each);
      return copyOf(changeset, writes.at(-1)?.key ?? '');
    });
  }

  /** A copy, so that a hook which changes it changes nothing in the transaction. */
  function copyOf(changeset: Changeset, key: string): Row | undefined {
    const record = changeset.peek(collection, key);
    return record && snapshot(record);
  }

  return {
    list: async () => (await list(open(), collection, {})).items,
    find: async (query = {}) => list(open(), collection, toListQuery(query, limits.pageRecords)),
    get: async (key) => (await open().find(collection, toKey(key) ?? ''))?.record,
    put: async (record) => (await putMany([record])) as Row,
    putMany: async (records) => void (await putMany(records)),
    async update(id, patch) {
      const key = toKey(id) ?? '';
      const derive = (record: Row | undefined): Row => {
        if (!record) throw notFound(collection, id);
        return applyIncrements({ ...record, ...patch }, record);
      };
      if (holdsBlob(patch, limits.nesting))
        await storeFilesOf(async (space) =>
          validate(space, collection, derive((await space.find(collection, key))?.record)),
        );
      return run(async (changeset, write) => {
        await write({ collection, key, input: derive(await changeset.get(collection, key)) });
        return copyOf(changeset, key) as Row;
      });
    },
    remove: async (key) =>
      void (await run((_, write) => write({ collection, key: toKey(key) ?? '', input: undefined }))),
    aggregate: async ({ groupBy = [], sum = [], ...query } = {}) =>
      totals(open(), collection, toListQuery(query, limits.pageRecords), [groupBy].flat(), sum),
    history: async (key) => (await readHistory(open(), collection, toKey(key) ?? '')) ?? [],
    eraseHistory: (key) => eraseHistory(open(), collection, toKey(key) ?? ''),
  };
}

function holdsBlob(value: unknown, levels: number): boolean {
  if (value instanceof Blob) return true;
  if (levels === 0 || !(Array.isArray(value) || isPlainObject(value))) return false;
  return Object.values(value).some((item) => holdsBlob(item, levels - 1));
}
