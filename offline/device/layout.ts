// What the device stores in IndexedDB. A change to any of it needs a new STORAGE_FORMAT and an upgrade step.
import type { DBSchema } from 'idb';
import type { Identity } from '../protocol/messages';

/** The IndexedDB version. The object stores are generic, so a new collection does not change it. */
export const STORAGE_FORMAT = 1;

/** JSON text, with the ids of the attachments that it mentions. */
export interface Packed {
  text: string;
  files: string[];
}

/** Confirmed records, as `[key, record | null][]`. Later segments override earlier ones. */
export interface Segment extends Packed {
  version: number;
  /** Keys that the server replaced, as `[old, new]`. */
  moved?: [string, string][];
}

export interface CollectionState {
  version: number;
  /** The name of the transport that it syncs through, or `null` if it never has. */
  remote: string | null;
  cursor: string | null;
  /** The last revision that dropped segments. A tab that has read less must read them all again. */
  droppedAt: number;
  /** Whether that revision only restated the records, so that a tab which was up to date need not. */
  compacted: boolean;
  /** How many segments there are, and how many records in them, overridden ones included. */
  segments: number;
  records: number;
  /** During a resync, where it began. What came before stays in view until the last page is in. */
  resync?: { revision: number; segments: number; records: number };
}

export interface RemoteState {
  /** Counts the replies stored. A reply is stored only if no other has been since its request was made. */
  turn: number;
  identity?: Identity;
}

export interface State {
  /** Tells this database from one made under the same name after it was deleted. */
  id: string;
  /** Counts every change but an append to the outbox. */
  revision: number;
  collections: Map<string, CollectionState>;
  remotes: Map<string, RemoteState>;
}

export interface Layout extends DBSchema {
  state: { key: 0; value: State };
  segments: { key: [collection: string, revision: number, index: number]; value: Segment; indexes: { files: string } };
  /** A row is a list of `StoredEntry`. It never changes: a rewritten row takes a key a fraction higher. */
  outbox: { key: number; value: Packed; indexes: { files: string } };
  files: { key: string; value: Blob };
}
