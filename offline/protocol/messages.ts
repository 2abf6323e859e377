import type { FieldErrors } from '../../runtime/index';
import type { Change, Path } from './changes';

/** The version of the sync protocol. Every request and reply carries it. */
export const PROTOCOL_FORMAT = 1;

/** Marks a reply as the sync server's own, as opposed to a proxy's or a captive portal's. */
export const FORMAT_HEADER = 'haversack-format';

/** A record, before any schema has given it a type. */
export type Row = Record<string, unknown>;

export interface Identity {
  user: string;
  /** The tenant or team whose data the user works on. */
  space: string;
}

export type Operation =
  | { op: 'create'; record: Row }
  | { op: 'update'; changes: Change[] }
  /** `record` is what the device last saw. */
  | { op: 'delete'; record: Row };

/** One change to one record. `version` is that of the collection's record shape. */
export type Edit = { collection: string; key: string; version: number } & Operation;

/** What is applied once, and whole: a single edit, or the edits of a transaction. */
export interface Mutation {
  id: string;
  edits: Edit[];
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
  /** What the server changed in storing the edit, as a schema's defaults and transforms do. */
  adjusted?: Change[];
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
}
