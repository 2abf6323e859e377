// A restore takes away the outcomes that keep a resend from counting twice. A number that someone has put back since
// may hold an increment whose reply was lost, and only a person can say whether it does.
import { leavesOf, overlaps, type Path } from '../../model/internal';
import { WHOLE_RECORD } from '../protocol/merge';
import type { Edit, Mutation } from '../protocol/messages';
import type { Applied, Decision } from './apply';
import { findLost } from './history';
import type { Ledger } from './ledger';

export const MAY_HAVE_COUNTED: Decision = {
  refusal: {
    code: 'sync/restored',
    message:
      'Someone has put this number back from their own copy, after a restore or a deletion, and it may include this change. Check it, and try again if it does not.',
  },
};

/** Past this many paths, or this long a one, the whole record counts as put back. */
const [MAX_PATHS, MAX_PATH_LENGTH] = [100, 300];

function pathsIn(edit: Edit): string[] {
  const paths = edit.op === 'update' ? edit.changes.flatMap(({ path, from, to }) => within(path, from, to)) : [];
  const texts = [...new Set(paths.map((path) => JSON.stringify(path)))];
  const fits = texts.length <= MAX_PATHS && texts.every(({ length }) => length <= MAX_PATH_LENGTH);
  return edit.op === 'update' && fits ? texts : [JSON.stringify(WHOLE_RECORD)];
}

function within(path: Path, from: unknown, to: unknown): Path[] {
  return leavesOf({ value: from }, { value: to }).map((leaf) => [...path, ...leaf.path.slice(1)]);
}

/** A record that a resolution brings back is a device's copy too, which may be from before a restore. */
export function putsBack({ restoring, settles, edits }: Mutation, { verdicts }: Applied): boolean {
  const revives = (edit: Edit, at: number): boolean => edit.op === 'create' && !verdicts[at]?.conflicts;
  return restoring === true || (settles !== undefined && edits.some(revives));
}

/** @param version the space's, before the mutation was applied */
export async function notePutBack({ space, query }: Ledger, { edits }: Mutation, version: number): Promise<void> {
  for (const edit of edits.filter(({ op }) => op !== 'delete')) {
    await query(
      `INSERT INTO haversack_put_backs SELECT $1, $2, $3, unnest($4::text[]), $5
       ON CONFLICT (space, collection, key, path) DO UPDATE SET version = excluded.version`,
      [space.name, edit.collection, edit.key, pathsIn(edit), version],
    );
  }
}

/** Whether a mutation with no outcome adds to a number that has been put back since it was first sent. */
export async function mayHaveCounted({ space, query }: Ledger, { tried, edits }: Mutation): Promise<boolean> {
  if (tried === undefined) return false;
  for (const edit of edits) {
    if (edit.op === 'delete' || !edit.increments) continue;
    const rows = await query<{ path: string; version: string }>(
      'SELECT path, version FROM haversack_put_backs WHERE space = $1 AND collection = $2 AND key = $3',
      [space.name, edit.collection, edit.key],
    );
    const near = rows.filter((row) => edit.increments?.some(({ path }) => overlaps(path, JSON.parse(row.path))));
    if (near.length === 0) continue;
    const then = Number.parseInt(tried, 10) || 0;
    if (near.some(({ version }) => Number(version) >= then) || (await findLost(space, [tried])).length > 0) return true;
  }
  return false;
}
