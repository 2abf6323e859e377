// What a REST request does to records. A single write is a batch of one.
import { getOwn } from '../../../runtime/internal';
import { toKey } from '../../protocol/ids';
import type { Row } from '../../protocol/messages';
import { present } from '../access/view';
import type { Collection } from '../collections';
import type { Address } from '../commits/commit';
import { notFound, RefusedError, UploadsNeeded } from '../errors';
import { expectUploads } from '../files';
import { type Ledger, RECORDS_AT_A_TIME, writeTo } from '../ledger';
import { createReplyMeter } from '../limits';
import type { Space, Stored } from '../space';
import { assertVisible, assertWritable, type Valid } from '../vet';
import type { Changeset } from '../writing/changeset';
import { addressNew, NewKeys } from '../writing/new-keys';
import { transact } from '../writing/transact';
import { write } from '../writing/write';
import type { Receipt } from './idempotency';
import { validatePlain } from './plain-json';

export type RestWrite = { collection: Collection } & (
  | { op: 'create'; record: Row }
  /** `update` sets the top-level fields that it is given. */
  | { op: 'update' | 'replace'; key: string; record: Row; ifMatch?: string }
  | { op: 'delete'; key: string; ifMatch?: string }
);

/** `record` is as the user may see it, and `undefined` if they may not. */
export type RestResult = Stored & { key: string };

/** Applies all the writes or none. */
export async function applyWrites(
  space: Space,
  writes: RestWrite[],
  receipt: Receipt | undefined,
  isBatch = false,
): Promise<RestResult[]> {
  const outcome = await writeTo(
    space,
    async (ledger) => {
      let addresses = await receipt?.recall();
      if (!addresses) {
        const { result, missing } = await transact(ledger, (changeset) => stageAll(changeset, writes, isBatch));
        if (missing.length > 0) {
          await expectUploads(space, missing);
          // Thrown only after the commit, which the announcement needs.
          return new UploadsNeeded(missing.map(({ id }) => id));
        }
        addresses = result;
        await receipt?.store(addresses);
      }
      await loadForReply(ledger, addresses);
      const results: RestResult[] = [];
      for (const address of addresses) {
        const [collection, { record, version }] = [space.collection(address.collection), ledger.get(address)];
        const isShown = record && (await space.canRead(collection, record));
        results.push({
          key: address.key,
          version,
          record: isShown ? present(await space.view(collection), record) : undefined,
        });
      }
      return results;
    },
    { needs: { records: targetsOf(writes).slice(0, RECORDS_AT_A_TIME) } },
  );
  if (outcome instanceof UploadsNeeded) throw outcome;
  return outcome;
}

function targetsOf(writes: RestWrite[]): Address[] {
  return writes.flatMap((each) => (each.op === 'create' ? [] : { collection: each.collection.name, key: each.key }));
}

/** Stops as soon as the records would make too large a reply. */
async function loadForReply(ledger: Ledger, addresses: Address[]): Promise<void> {
  const count = createReplyMeter(ledger.space.backend.limits);
  for (let start = 0; start < addresses.length; start += RECORDS_AT_A_TIME) {
    const some = addresses.slice(start, start + RECORDS_AT_A_TIME);
    await ledger.load(some);
    for (const address of some) count(ledger.get(address).bytes);
  }
}

async function stageAll(changeset: Changeset, writes: RestWrite[], isBatch: boolean): Promise<Address[]> {
  const keys = new NewKeys(changeset);
  for (const each of writes) {
    const key = each.op === 'create' && toKey(getOwn(each.record, each.collection.keyField));
    if (key) await keys.assign(each.collection, key);
  }
  await loadForReply(changeset.ledger, targetsOf(writes));
  const addresses: Address[] = [];
  for (const [index, each] of writes.entries()) {
    const { collection } = each;
    changeset.index = isBatch ? index : undefined;
    try {
      const key = await (each.op === 'create'
        ? create(changeset, collection, keys.inRecord(collection, each.record))
        : change(changeset, each, keys));
      addresses.push({ collection: collection.name, key });
    } catch (error) {
      throw error instanceof RefusedError ? changeset.blame(changeset, error) : error;
    }
  }
  changeset.index = undefined;
  return addresses;
}

async function create(changeset: Changeset, collection: Collection, input: Row): Promise<string> {
  const { space } = changeset;
  const check = (record: Row, key?: string): Promise<Valid> => validatePlain(space, collection, record, key);
  const order = await addressNew(changeset, collection, input, check, true);
  const stored = await changeset.get(collection, order.key);
  if (stored) {
    const asked = await order.check?.(order.input as Row).catch(() => undefined);
    await assertWritable(space, collection, undefined, asked?.record);
    await assertVisible(space, collection, stored);
    throw new RefusedError('sync/conflict', `"${collection.name}" already has a record "${order.key}".`, {
      [collection.keyField]: ['Already in use'],
    });
  }
  await write(changeset, order);
  return order.key;
}

async function change(
  changeset: Changeset,
  order: Exclude<RestWrite, { op: 'create' }>,
  keys: NewKeys,
): Promise<string> {
  const { space, ledger } = changeset;
  const { collection } = order;
  const { name, keyField } = collection;
  const key = String(keys.get(name, order.key) ?? order.key);
  const stored = await changeset.get(collection, key);
  if (!stored || !(await space.canRead(collection, stored))) throw notFound(collection, key);
  assertFresh(order.ifMatch, ledger.get({ collection: name, key }).version);
  const kept = order.op === 'update' ? present(await space.view(collection), stored) : { [keyField]: stored[keyField] };
  const input = order.op === 'delete' ? undefined : { ...kept, ...keys.inRecord(collection, order.record) };
  const check = (record: Row): Promise<Valid> => validatePlain(space, collection, record, key, stored);
  await write(changeset, { collection, key, input, check, isPartial: true });
  return key;
}

function assertFresh(ifMatch: string | undefined, version: number): void {
  // A proxy that compresses replies marks their tags as weak.
  const tags = ifMatch?.split(',').map((tag) => tag.trim().replace(/^W\//, ''));
  if (tags && !tags.includes('*') && !tags.includes(`"${version}"`)) {
    throw new RefusedError('sync/stale', 'Someone else changed the record since you read it.');
  }
}
