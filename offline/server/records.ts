import type { ListQuery as PageQuery } from '../../http/index';
import { applyIncrements, type Patch } from '../../model/internal';
import { isPlainObject } from '../../runtime/internal';
import { toKey } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import { storeAttachments } from './attachments/blobs';
import { RefusedError, UploadsNeeded } from './errors';
import { expectUploads, missingFiles } from './files';
import { writeTo } from './ledger';
import { list } from './list';
import { toListQuery } from './rest-query';
import type { Collection, Space, Stored } from './space';
import { assertWritable, type Valid, validate } from './vet';

/** A collection as server code sees it: checked by the schema, free of `canRead` and `canWrite`, and synced to devices. */
export interface ServerCollection<T> {
  /** Every record, in the order of their keys. */
  list(): Promise<T[]>;
  /** One page of the records that match, as a REST list gives it. */
  find(query?: PageQuery): Promise<{ items: T[]; total: number }>;
  get(key: string | number): Promise<T | undefined>;
  /** Adds a record or replaces the one with its key. */
  put(record: Partial<T>): Promise<T>;
  /** Stores all the records, or none if one is not valid. */
  putMany(records: Iterable<Partial<T>>): Promise<void>;
  /** Sets the given fields. One that is `undefined` is removed, and a number may be an `increment`. */
  update(key: string | number, patch: Patch<T>): Promise<T>;
  remove(key: string | number): Promise<void>;
}

export function notFound(collection: Collection, key: unknown): RefusedError {
  return new RefusedError('sync/not-found', `"${collection.name}" has no record "${key}".`);
}

/** Replaces or deletes one record according to what is stored, with the space locked meanwhile. */
export async function rewrite(
  space: Space,
  collection: Collection,
  key: string,
  derive: (current: Stored) => Promise<Valid | undefined>,
): Promise<Stored> {
  const address = { collection: collection.name, key };
  const outcome = await writeTo(space, async (ledger) => {
    await ledger.load([address]);
    const current = ledger.get(address);
    const valid = await derive(current);
    await assertWritable(space, collection, current.record, valid?.record);
    const missing = space.session ? await missingFiles(space, current.record, valid) : [];
    if (missing.length > 0) {
      await expectUploads(space, missing);
      // Thrown only after the commit, which the announcement needs.
      return new UploadsNeeded(missing.map(({ id }) => id));
    }
    ledger.set(address, valid);
    return ledger.get(address);
  });
  if (outcome instanceof UploadsNeeded) throw outcome;
  return outcome;
}

export function openCollection(open: () => Space, name: string): ServerCollection<Row> {
  const collection = open().collection(name);

  async function putMany(records: Iterable<Row>): Promise<Valid[]> {
    const space = open();
    const checked: Valid[] = [];
    for (const record of records) checked.push(await validate(space, collection, record));
    // The write would store them too, but with the space locked meanwhile.
    await storeAttachments(space, new Map(checked.flatMap(({ files }) => [...files])));
    await writeTo(space, async (ledger) => {
      await ledger.load(checked.map(({ key }) => ({ collection: name, key })));
      for (const valid of checked) ledger.set({ collection: name, key: valid.key }, valid);
    });
    return checked;
  }

  return {
    list: async () => (await list(open(), collection, {})).items,
    find: async (query = {}) => list(open(), collection, toListQuery(query, open().backend.limits.pageRecords)),
    get: async (key) => (await open().find(collection, toKey(key) ?? ''))?.record,
    put: async (record) => (await putMany([record]))[0]?.record as Row,
    putMany: async (records) => void (await putMany(records)),
    async update(id, patch) {
      const [space, key] = [open(), toKey(id) ?? ''];
      const derive = (record: Row | undefined): Promise<Valid> => {
        if (!record) throw notFound(collection, id);
        return validate(space, collection, applyIncrements({ ...record, ...patch }, record), key, record);
      };
      // A trial run, so that files are stored before the space is locked.
      if (holdsBlob(patch, space.backend.limits.nesting)) {
        const { files } = await derive((await space.find(collection, key))?.record);
        await storeAttachments(space, files);
      }
      const stored = await rewrite(space, collection, key, ({ record }) => derive(record));
      return stored.record as Row;
    },
    remove: async (key) => void (await rewrite(open(), collection, toKey(key) ?? '', async () => undefined)),
  };
}

function holdsBlob(value: unknown, levels: number): boolean {
  if (value instanceof Blob) return true;
  if (levels === 0 || !(Array.isArray(value) || isPlainObject(value))) return false;
  return Object.values(value).some((item) => holdsBlob(item, levels - 1));
}
