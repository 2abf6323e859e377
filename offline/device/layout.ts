// What the device stores in IndexedDB. A change to any of it needs a new STORAGE_FORMAT and an upgrade step.

import type { DBSchema } from 'idb';
import type { Addition } from '../../model/internal';
import type { FileRef } from '../protocol/attachments';
import type { Identity } from '../protocol/messages';

/** The IndexedDB version. The object stores are generic, so a new collection does not change it. */
export const STORAGE_FORMAT = 2;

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
  /** Names the server's last commit when it sent these. If a restore has undone that, it may have undone them. */
  mark?: string;
  /** The collection's count of restores at that time. */
  restores?: number;
  /** What this device's increments added to these records, by key. */
  added?: [string, Addition[]][];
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
  /** How many of those records the last compaction kept for their history. */
  kept?: number;
  /** Its entries in outbox rows up to this one may have reached the server. */
  sentUpTo?: number;
  /** The mark of the first page that had one. It stands for the segments from before, which have none. */
  firstMark?: string;
  /** Set from when the server is known to have been restored until what that undid has been worked out. */
  restored?: boolean;
  /** How many restores the device has noticed. */
  restores?: number;
  /** Set where files are fetched on demand: how many bytes of unpinned ones are kept. */
  budget?: number;
  /** Set while it is fetched anew with all of its files, the evicted ones too. */
  wantsFiles?: boolean;
  /** The records whose files are fetched and kept, with those files, so that a tab without the records knows them. */
  pinned?: Map<string, FileRef[]>;
  /** The dotted fields that the server keeps from this user. */
  hidden?: string[];
  /** The names by which this user's scope goes through a reference, such as `job.crew`. */
  scopedBy?: string[];
  /** With no server to count, the last number that each sequence has given, by field. */
  numbers?: Record<string, number>;
  /** During a resync, where it began. What came before stays in view until the last page is in. */
  resync?: { revision: number; segments: number; records: number };
}

export interface RemoteState {
  /** Counts the replies stored. A reply is stored only if no other has been since its request was made. */
  turn: number;
  identity?: Identity;
  /** The mark of the last reply stored. */
  mark?: string;
}

/** A `pause()` or a `resume()`. Of two, the later stands. */
export interface Pause {
  paused: boolean;
  at: number;
}

export interface Notes {
  /** When the last sync ended. */
  syncedAt?: number;
  /** A pause that outlives the page. */
  pause?: Pause;
  /** Until when the server has asked not to be called. */
  retryAt?: number;
  /** What the transport noted of the mutations that it began to write. */
  attempt?: unknown;
}

/** The ids of a collection's on-demand files, the least recently used first. */
export type Usage = string[];

export interface State {
  /** Tells this database from one made under the same name after it was deleted. */
  id: string;
  /** Counts every change but an append to the outbox. */
  revision: number;
  collections: Map<string, CollectionState>;
  remotes: Map<string, RemoteState>;
}

export interface Layout extends DBSchema {
  /** The state under 0, notes under the name of their transport, and usage under `[collection]`. */
  state: { key: 0 | string | [collection: string]; value: State | Notes | Usage };
  segments: { key: [collection: string, revision: number, index: number]; value: Segment; indexes: { files: string } };
  /** A row is a list of `StoredEntry`. It never changes: a rewritten row takes a key a fraction higher. */
  outbox: { key: number; value: Packed; indexes: { files: string } };
  /** A file under its id, as plain bytes where the browser stores no Blob. A download's pieces have their offset too. */
  files: { key: string | [id: string, offset: number]; value: Blob | ArrayBuffer | Uint8Array<ArrayBuffer> };
}
