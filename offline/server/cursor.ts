// Where a device stands in a collection, and under which rules it got there.
import { createHash } from 'node:crypto';
import { isName } from '../protocol/ids';
import { mayHoldUnnoted, onceDelivered } from './deliveries';
import type { Collection, Space } from './space';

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
}

const CURSOR = /^(\d{1,15})\.(\d{1,15})\.(\d{1,15})\.(\w*)\.(\w+)(?:\.([\w-]+))?$/;

const HASH_LENGTH = 12;
/** A view ends with one of these letters. Format 1 had none. */
const [OPEN, GUARDED, WITHHELD] = ['o', 'g', 'w'];

/** A hash of the session's `view`, and whether the collection has a `canRead`, and that has kept a record back. */
export function viewOf(space: Space, collection: Collection, hasWithheld = false): string {
  const hash = createHash('sha256').update(space.session?.view ?? '');
  return hash.digest('hex').slice(0, HASH_LENGTH) + (collection.canRead ? (hasWithheld ? WITHHELD : GUARDED) : OPEN);
}

/** Whether the device may lack a record that the server has. */
export function mayLackRecords(cursor: Cursor | undefined): boolean {
  return cursor !== undefined && ![OPEN, GUARDED].includes(cursor.view.slice(HASH_LENGTH));
}

export function parseCursor(text: unknown): Cursor | undefined {
  const [, after, since, head, token = '', view, encoded = ''] = (typeof text === 'string' && CURSOR.exec(text)) || [];
  const witness = Buffer.from(encoded, 'base64url').toString();
  if (!view) return;
  const cursor = { after: Number(after), since: Number(since), head: Number(head), token, view };
  return isName(witness) ? { ...cursor, witness } : cursor;
}

export function formatCursor({ after, since, head, token, view, witness }: Cursor): string {
  return [after, since, head, token, view, ...(witness ? [Buffer.from(witness).toString('base64url')] : [])].join('.');
}

/** Whether what the device holds is what this user may read, and the server knows that they have it. */
export async function isOfView(space: Space, collection: Collection, cursor: Cursor): Promise<boolean> {
  const letter = cursor.view.slice(HASH_LENGTH);
  if (cursor.view.slice(0, HASH_LENGTH) !== viewOf(space, collection).slice(0, HASH_LENGTH)) return false;
  if (!collection.canRead) return letter !== WITHHELD;
  // With no letter, `canRead` may be newer than the cursor.
  if (!letter) return !(await mayHoldUnnoted(space, collection, cursor.after));
  return letter !== OPEN && (!cursor.witness || (await onceDelivered(space, collection, [cursor.witness])).length > 0);
}
