// Where a device stands in a collection, and under which rules it got there.
import { createHash } from 'node:crypto';
import { isName } from '../protocol/ids';
import { isGuarded, type View } from './access/view';
import { mayHoldUnnoted, onceDelivered } from './deliveries';
import type { Space } from './space';

export interface Cursor {
  /** The device has every change up to this version. */
  after: number;
  /** The version when its first page was read. Records deleted by then never reached it. */
  since: number;
  /** The last commit that it has seen, and that commit's token. */
  head: number;
  token: string;
  view: string;
  /** The last key that a pull noted as delivered. Noting makes no commit, so a restore can undo it unseen. */
  witness?: string;
  /** The id of the scope that its records are of, unless that has them all. */
  scope?: string;
  /** While the scope changes: the records past `after` here are still those of the scope `from`. */
  shift?: { from: string; after: number };
  /** The versions of the records that it has passed without an answer, as `canRead` threw on them. */
  owed: number[];
}

const CURSOR = /^(\d{1,15})\.(\d{1,15})\.(\d{1,15})\.(\w*)\.(\w+)(?:\.([\w-]+))?(?:~(\w*)(?:\.(\w+)\.(\d{1,15}))?)?$/;

/** With more than this, the fault is not in a few records, and the pull fails. */
export const MAX_OWED = 20;

const HASH_LENGTH = 12;
/** A view ends with one of these letters. Format 1 had none. */
const [OPEN, GUARDED, WITHHELD] = ['o', 'g', 'w'];

/** A hash of the session's `view` and its hidden fields, and whether records can be kept from it, and `canRead` has. */
export function viewOf(space: Space, view: View, hasWithheld = false): string {
  const hash = createHash('sha256').update([space.session?.view ?? '', ...view.hidden].join('\0'));
  return hash.digest('hex').slice(0, HASH_LENGTH) + (isGuarded(view) ? (hasWithheld ? WITHHELD : GUARDED) : OPEN);
}

/** Whether the device may lack a record that the server has. */
export function mayLackRecords(cursor: Cursor | undefined): boolean {
  return cursor !== undefined && ![OPEN, GUARDED].includes(cursor.view.slice(HASH_LENGTH));
}

export function parseCursor(text: unknown): Cursor | undefined {
  const [place = '', ...versions] = typeof text === 'string' ? text.split('!', MAX_OWED + 1) : [];
  const [, after, since, head, token = '', view, encoded = '', scope, from, shifted] = CURSOR.exec(place) ?? [];
  const witness = Buffer.from(encoded, 'base64url').toString();
  if (!view || !versions.every((version) => /^\d{1,15}$/.test(version))) return;
  const shift = from ? { from, after: Number(shifted) } : undefined;
  const cursor = {
    after: Number(after),
    since: Number(since),
    head: Number(head),
    token,
    view,
    scope: scope || undefined,
    shift,
    owed: versions.map(Number),
  };
  return isName(witness) ? { ...cursor, witness } : cursor;
}

export function formatCursor({ after, since, head, token, view, witness, scope = '', shift, owed }: Cursor): string {
  const place = [
    after,
    since,
    head,
    token,
    view,
    ...(witness ? [Buffer.from(witness).toString('base64url')] : []),
  ].join('.');
  return [place + (shift ? `~${scope}.${shift.from}.${shift.after}` : scope && `~${scope}`), ...owed].join('!');
}

/** Whether what the device holds is what this user may read, and the server knows that they have it.
 * @param mayTrustWitness leaves the witness to the next page that has records
 */
export async function isOfView(space: Space, view: View, cursor: Cursor, mayTrustWitness = false): Promise<boolean> {
  const letter = cursor.view.slice(HASH_LENGTH);
  if (cursor.view.slice(0, HASH_LENGTH) !== viewOf(space, view).slice(0, HASH_LENGTH)) return false;
  if (letter === WITHHELD && !view.collection.canRead) return false;
  if (!isGuarded(view)) return true;
  // With no letter, `canRead` may be newer than the cursor.
  if (!letter) return !(await mayHoldUnnoted(space, view, cursor.after));
  return (
    letter !== OPEN &&
    (!cursor.witness || mayTrustWitness || (await onceDelivered(space, view, [cursor.witness])).length > 0)
  );
}
