import type { Addition, Change, KeyOrder, Path, Row } from '../../model/internal';
import type { FieldErrors } from '../../runtime/index';

/** The version of the sync protocol. Every request and reply carries it. */
export const PROTOCOL_FORMAT = 1;

/**
 * Format 1 with fields that it can ignore, and with increments, which it would take for plain changes. So only a push
 * that has one is sent as this format. Either side says in `speaks` that it knows it.
 */
export const LATEST_FORMAT = 1.1;

/** Marks a reply as the sync server's own, as opposed to a proxy's or a captive portal's. */
export const FORMAT_HEADER = 'haversack-format';

/** On a REST reply: the fields that are hidden from the user, as a URI-encoded JSON list. */
export const HIDDEN_HEADER = 'haversack-hidden';

export type { Row };

export interface Identity {
  user: string;
  /** The tenant or team whose data the user works on. */
  space: string;
}

export type Operation =
  | { op: 'create'; record: Row; increments?: Addition[] }
  /** `increments` says which changed numbers were added to. `orders` has the objects whose keys were put in order. */
  | { op: 'update'; changes: Change[]; increments?: Addition[]; orders?: KeyOrder[] }
  /** `record` is what the device last saw. */
  | { op: 'delete'; record: Row };

export function hasIncrements(edit: Operation): boolean {
  return edit.op !== 'delete' && edit.increments !== undefined;
}

/** One change to one record. `version` is that of the collection's record shape. */
export type Edit = { collection: string; key: string; version: number } & Operation;

/** What is applied once, and whole: a single edit, or the edits of a transaction. */
export interface Mutation {
  id: string;
  edits: Edit[];
  /** Marks a transaction of one edit. */
  atomic?: boolean;
  /** The ids of the earlier mutations that were folded into this one, with `p:1,2` for `p:1` and `p:2`. */
  folds?: string[];
  /** In the same form, the mutations whose conflict or refusal this one deals with. */
  settles?: string[];
  /** Marks what a restore undid, on its way back. */
  restoring?: boolean;
  /** On increments that may have been sent before: the device's mark at the first time, or `''` if it had none. */
  tried?: string;
  /** Marks increments that are in a rescue file too. A back end that remembers ids can ignore it. */
  copied?: boolean;
}

export function isTransaction({ atomic, edits }: { atomic?: boolean; edits: unknown[] }): boolean {
  return atomic === true || edits.length > 1;
}

/** Why a mutation was refused for good. */
export interface Refusal {
  code: string;
  message: string;
  errors?: FieldErrors;
}

/** What became of one edit. */
export interface EditResult {
  /** The record as it is now, or `null` if it is gone or the user may not read it. */
  record: Row | null;
  /** The paths that were not applied, because someone else changed them first. `[]` is the whole record. */
  conflicts?: Path[];
  /** What the server changed in storing the edit, as a schema's defaults do, and what it found changed already. */
  adjusted?: Change[];
  /** Changes after `adjusted` that put back the fields which the back end does not know yet. They stay queued. */
  unknown?: Change[];
  /** Says that the edit had only such fields, and counts as not made. It is sent again under the same id. */
  open?: boolean;
  /** The same as `unknown`, for fields that the back end will not store. They go to `discarded()`. */
  dropped?: Change[];
  /** The key that the server gave a new record in place of the device's. */
  assignedKey?: string | number;
}

export type Outcome = { id: string; results: EditResult[] } | { id: string; refusal: Refusal };

export interface PullRequest {
  collection: string;
  version: number;
  /** From the last page stored, or `null` to start from nothing. */
  cursor: string | null;
}

export interface Page {
  /** Records by key. `null` removes one from the device. */
  records: [key: string, record: Row | null][];
  cursor: string;
  /** Whether this page starts the collection anew: what the device had before goes once the last page is in. */
  reset: boolean;
  /** Whether another page follows. */
  more: boolean;
  /** About how many records follow, where the server has counted. */
  remaining?: number;
  /** The fields, by their dotted names, that this user is never sent. */
  hidden?: string[];
  /** The names by which this user's scope goes through a reference. */
  scopedBy?: string[];
  /** How many records the server has failed on. The cursor has them tried again. */
  failed?: number;
  /** The next pages of the pulls that were announced with this one, in their order, as far as there was room. */
  others?: ((Page & { mark?: string }) | null)[];
}
