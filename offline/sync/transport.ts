import type { Identity, Mutation, Outcome, Page, PullRequest } from '../protocol/messages';

export interface TransportContext {
  signal: AbortSignal;
  /** Whose data the device holds, as far as it knows. A server must refuse a session of anyone else. */
  identity: Partial<Identity>;
  /** Reports who the server says the session is. The device holds on to the first answer. */
  confirm(identity: Identity): void;
  /** An attachment that the device already has in memory. */
  knownFile(id: string): Blob | undefined;
  /** The stored bytes of an attachment. */
  readFile(id: string): Promise<Blob | undefined>;
}

/** How a store talks to a back end. A method that throws has failed for now: nothing leaves the outbox. */
export interface Transport {
  /** Names the back end. Stores whose transports have one name share a sync loop, and their edits stay in order. */
  name: string;
  /** Applies the first mutation, and as many after it as suits, and returns their outcomes in order. */
  push(mutations: Mutation[], context: TransportContext): Promise<Outcome[]>;
  pull(request: PullRequest, context: TransportContext): Promise<Page>;
  /** Calls `changed` whenever there may be something to pull, until the signal aborts or the connection ends. */
  watch?(changed: () => void, signal: AbortSignal): Promise<void>;
  /** Fields that hold other records' keys, as `{ collection: { field: otherCollection } }`, for assigned keys. */
  references?: Record<string, Record<string, string>>;
}
