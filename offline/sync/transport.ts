import type { FileRef } from '../protocol/attachments';
import type { Identity, Mutation, Outcome, Page, PullRequest, Refusal } from '../protocol/messages';

/** Where a server stands in its history. */
export interface ServerHistory {
  /** Names its last commit. */
  mark?: string;
  /** Says that it lacks a commit which the device has seen, as after a restore from a backup. */
  restored?: boolean;
}

export interface TransportContext {
  signal: AbortSignal;
  /** Whose data the device holds, as far as it knows. A server must refuse a session of anyone else. */
  identity: Partial<Identity>;
  /** The mark of the last reply that the device stored. */
  mark?: string;
  /** Asks that a push be left unapplied if the server lacks the commit of that mark. */
  unlessRestored?: boolean;
  /** For a pull: those that will follow it. Their pages may be given in this one's `others`. */
  ahead?: PullRequest[];
  /** For a pull: that nobody is waiting for it. */
  isBackground?: boolean;
  /** Reports who the server says the session is. The device holds on to the first answer. */
  confirm(identity: Identity, history?: ServerHistory): void;
  /** An attachment that the device already has in memory. */
  knownFile(id: string): Blob | undefined;
  /** The stored bytes of an attachment. */
  readFile(id: string): Promise<Blob | undefined>;
  /** Stores one note on the device, for a back end that cannot tell a resend by itself. */
  remember?(note: unknown): Promise<void>;
  recall?(): Promise<unknown>;
}

/** An attachment, with a record that holds it. */
export interface FileSource {
  collection: string;
  key: string;
  ref: FileRef;
}

export interface Upload {
  signal: AbortSignal;
  /** Reports how many bytes have moved. */
  onProgress(loaded: number): void;
}

export interface Download extends Upload {
  /** The start of the file, from earlier tries. */
  pieces: Uint8Array<ArrayBuffer>[];
  keepPiece(offset: number, piece: Uint8Array<ArrayBuffer>): Promise<void>;
  dropPieces(): void;
}

/** Moves attachments apart from the records that hold them. */
export interface FileChannel {
  /** Resolves to a refusal if the server will never take the file. */
  upload(id: string, file: Blob, upload: Upload): Promise<Refusal | undefined>;
  download(source: FileSource, download: Download): Promise<Blob>;
}

/** Thrown by a `push` whose first mutation the server takes only once it has these files. */
export class FilesWanted {
  constructor(readonly ids: string[]) {}
}

/** Thrown by a `push` that the server has left unapplied, as `unlessRestored` asks. */
export class FoundRestored {}

/** How a store talks to a back end. A method that throws has failed for now: nothing leaves the outbox. */
export interface Transport {
  /** Names the back end. Stores whose transports have one name share a sync loop, and their edits stay in order. */
  name: string;
  /** Applies the first mutation, and as many after it as suits, and returns their outcomes in order. */
  push(mutations: Mutation[], context: TransportContext): Promise<Outcome[]>;
  pull(request: PullRequest, context: TransportContext): Promise<Page>;
  /** Calls `changed` whenever there may be something to pull, until the signal aborts or the connection ends. */
  watch?(changed: () => void, signal: AbortSignal, identity?: Partial<Identity>): Promise<void>;
  /**
   * Resolves if the back end is in reach and takes this device's requests. Given that, a mutation whose `push` throws is
   * held back, and the others go past it.
   */
  probe?(collection: string, context: TransportContext): Promise<unknown>;
  /** Only the transport that `url` makes has this. Any other passes Blobs inside the records. */
  files?: FileChannel;
  /** Which of these marks name commits that a restore has undone. */
  findLost?(marks: string[], context: TransportContext): Promise<string[]>;
  /** Says that `push` applies an edit's `increments`. Without it, an edit that has some waits. */
  increments?: boolean;
  /** Fields that hold other records' keys, as `{ collection: { field: otherCollection } }`, for assigned keys. */
  references?: Record<string, Record<string, string>>;
}
