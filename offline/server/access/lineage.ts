// A deleted record stays in the scopes that it was in. Its parents go on changing, and their keys can be used again, so
// its history keeps a note of what they held: as hashes, so that erasing a parent leaves no copy of it.
import { createHash } from 'node:crypto';
import { keysAt, toTerm } from '../../../model/internal';
import { isPlainObject } from '../../../runtime/internal';
import { isName } from '../../protocol/ids';
import type { Row } from '../../protocol/messages';
import type { Collection } from '../collections';
import type { Ledger } from '../ledger';

/** As far as a scope's name can go. */
const MAX_HOPS = 3;
/** Past this many records by one way, the rest are left out, and give nobody access. */
const MAX_PARENTS = 500;

/** A hash for each value that a name through a reference led to. */
export type Lineage = string[];

export function hashTerm(path: string, term: string): string {
  return createHash('sha256').update(`${path}\0${term}`).digest('base64url').slice(0, 16);
}

export function needsLineage({ historyDays, scope, references }: Collection): boolean {
  return historyDays > 0 && scope !== undefined && references.length > 0;
}

/** Call it before the mutation reaches the ledger, which then still has the parents that go with the record. */
export async function readLineage(ledger: Ledger, collection: Collection, record: Row): Promise<Lineage> {
  const hashes = new Set<string>();
  const note = (value: unknown, path: string): void => {
    if (Array.isArray(value) || value instanceof Set) for (const item of value) note(item, path);
    else if (isPlainObject(value)) for (const [name, item] of Object.entries(value)) note(item, `${path}.${name}`);
    else if (typeof value !== 'object' || value instanceof Date) hashes.add(hashTerm(path, toTerm(value)));
  };
  const climb = async ({ references }: Collection, records: Row[], prefix: string, hops: number): Promise<void> => {
    for (const { field, to } of hops < MAX_HOPS ? references : []) {
      const keys = new Set(records.flatMap((each) => keysAt(each, field).map(({ key }) => key)).filter(isName));
      const addresses = [...keys].slice(0, MAX_PARENTS).map((key) => ({ collection: to, key }));
      await ledger.load(addresses);
      const parents = addresses.map((address) => ledger.get(address).record).filter((each) => each !== undefined);
      note(parents, prefix + field);
      if (parents.length > 0) await climb(ledger.space.collection(to), parents, `${prefix}${field}.`, hops + 1);
    }
  };
  await climb(collection, [record], '', 0);
  return [...hashes];
}
