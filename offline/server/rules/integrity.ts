// References and unique fields. They are checked when a mutation is whole, with the space locked.
import type { Reference } from '../../../model/index';
import { claimsOf, DANGLING, describeRestriction, keysAt, TAKEN } from '../../../model/internal';
import { isName } from '../../protocol/ids';
import type { Row } from '../../protocol/messages';
import type { Collection } from '../collections';
import { invalid, RefusedError } from '../errors';
import { createStatement, holdsAny, IN_COLLECTION_BY_TERMS } from '../queries/columns';
import type { Changeset, Staged } from '../writing/changeset';
import { rulesInForce } from './in-force';

/** How many records one lookup asks about. */
const BATCH = 200;

type Values = [field: string, values: unknown[]][];

/** Those that hold one of the values in each field, and some that do not, as the changeset leaves them. */
async function findCandidates(
  changeset: Changeset,
  collection: Pick<Collection, 'name'>,
  lookups: Values[],
): Promise<Map<string, Row>> {
  const { ledger } = changeset;
  const keys = changeset.stagedIn(collection).map(({ key }) => key);
  for (const lookup of lookups) {
    const { params, param } = createStatement(ledger.space.name, collection.name);
    const conditions = [IN_COLLECTION_BY_TERMS, ...lookup.map(([field, values]) => holdsAny(field, values, param))];
    const sql = `SELECT key FROM haversack_records WHERE ${conditions.join(' AND ')}`;
    for (const { key } of await ledger.search<{ key: string }>(sql, params)) keys.push(key);
  }
  return changeset.getMany(collection, keys);
}

function inBatches<T>(items: T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / BATCH) }, (_, at) => items.slice(at * BATCH, (at + 1) * BATCH));
}

/** The records that hold one of these keys. */
export async function findReferrers(
  changeset: Changeset,
  { from, field }: Reference,
  keys: ReadonlySet<string>,
): Promise<[key: string, record: Row][]> {
  const lookups = inBatches([...keys]).map((batch): Values => [[field, batch]]);
  const found = await findCandidates(changeset, { name: from }, lookups);
  return [...found].filter(([, record]) => keysAt(record, field).some(({ key }) => keys.has(key)));
}

/** Only what a write brings is held against it. */
export async function assertIntegrity(changeset: Changeset): Promise<void> {
  const broken = new Map<Staged, Map<string, string[]>>();
  const note = (write: Staged, path: string, message: string): void =>
    void broken.set(write, (broken.get(write) ?? new Map()).set(path, [message]));
  for (const collection of changeset.collections()) {
    const writes = changeset.stagedIn(collection);
    const { unique, references, referrers } = rulesInForce(collection, changeset.ledger.commit.rules);
    await assertUnreferenced(changeset, referrers, writes);
    for (const fields of unique) await findTaken(changeset, collection, fields, note);
    for (const { field, to } of references) {
      const brought = writes.flatMap((write) => {
        const had = new Set(keysAt(write.before, field).map(({ key }) => key));
        return keysAt(write.valid?.record, field).flatMap(({ key, path }) =>
          had.has(key) ? [] : { write, key, path },
        );
      });
      const parents = await changeset.getMany({ name: to }, brought.map(({ key }) => key).filter(isName));
      for (const { write, key, path } of brought) if (!parents.has(key)) note(write, path.join('.'), DANGLING);
    }
  }
  for (const [write, errors] of broken) throw changeset.blame(write, invalid(Object.fromEntries(errors)));
}

async function assertUnreferenced(
  changeset: Changeset,
  referrers: readonly Reference[],
  writes: Staged[],
): Promise<void> {
  const gone = new Map(writes.filter(({ before, valid }) => before && !valid).map((write) => [write.key, write]));
  for (const reference of gone.size > 0 ? referrers : []) {
    if (reference.onDelete !== 'restrict') continue;
    const [[, record] = []] = await findReferrers(changeset, reference, new Set(gone.keys()));
    const write = keysAt(record, reference.field).flatMap(({ key }) => gone.get(key) ?? [])[0];
    if (write)
      throw changeset.blame(write, new RefusedError('sync/referenced', describeRestriction(reference, write.key)));
  }
}

async function findTaken(
  changeset: Changeset,
  collection: Collection,
  fields: readonly string[],
  note: (write: Staged, path: string, message: string) => void,
): Promise<void> {
  const claims = (record: Row | undefined): Map<string, string[]> =>
    new Map(claimsOf(record, fields).map(({ terms, paths }) => [JSON.stringify(terms), paths]));
  const claimants = changeset.stagedIn(collection).flatMap((write) => {
    const had = claims(write.before);
    const brought = [...claims(write.valid?.record)].filter(([claim]) => !had.has(claim));
    return brought.length > 0 ? { write, brought } : [];
  });
  if (claimants.length === 0) return;
  const valuesIn = (batch: typeof claimants, field: string): unknown[] =>
    batch.flatMap(({ write }) => keysAt(write.valid?.record, field).map(({ value }) => value));
  const lookups = inBatches(claimants).map((batch): Values => fields.map((field) => [field, valuesIn(batch, field)]));
  const holders = new Map<string, number>();
  for (const record of (await findCandidates(changeset, collection, lookups)).values())
    for (const claim of claims(record).keys()) holders.set(claim, (holders.get(claim) ?? 0) + 1);
  // Of two new ones, the later is the duplicate.
  for (const { write, brought } of claimants.reverse())
    for (const [claim, paths] of brought)
      if ((holders.get(claim) ?? 0) > 1) for (const path of paths) note(write, path, TAKEN);
}
