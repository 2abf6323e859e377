import { HaversackError, type Signal, signal } from '../runtime/index';
import { perRealm } from '../runtime/internal';
import type { Target } from './device/check';
import type { Draft } from './device/draft';
import type { Entry } from './device/entries';
import { findFolds, planFolds } from './device/fold';
import { Replica } from './device/replica';
import type { Shape } from './device/shape';
import {
  FOLD_AT,
  isSpent,
  isWasteful,
  type Opening,
  planCompaction,
  planLocalFold,
  planOpening,
} from './device/upkeep';
import { Writer } from './device/writer';
import { OnDemand } from './on-demand';
import { type LoopMessage, SyncLoop } from './sync/loop';

const UPKEEP_DELAY_MS = 50;
/** Rewriting a collection holds up writes, so it waits for a pause in them, this many times at most. */
const MAX_PUT_OFF = 100;

type Message = 'changed' | 'wiped' | LoopMessage;

export function databaseName(database: string, user: string | undefined): string {
  return ['haversack', database, user ?? ''].map(encodeURIComponent).join('/');
}

const createRegistry = (): Map<string, Database> => new Map();

/** One IndexedDB database as one tab uses it: what its stores share, and its line to the other tabs. */
export class Database {
  readonly replica: Replica;
  readonly writer: Writer;
  readonly onDemand: OnDemand;
  readonly targets = new Set<Target>();
  readonly isWiped: Signal<boolean> = signal(false);
  readonly #loops = new Map<string, SyncLoop>();
  readonly #channel: BroadcastChannel | undefined;
  readonly #listening = new AbortController();
  #upkeep: ReturnType<typeof setTimeout> | undefined;
  #isBusy = false;
  #putOff = 0;
  #catchUpWaits = false;
  #releases = 0;

  static open(database: string, user: string | undefined): Database {
    const name = databaseName(database, user);
    const registry = perRealm(createRegistry);
    const opened = registry.get(name) ?? new Database(name, user, () => registry.delete(name));
    registry.set(name, opened);
    return opened;
  }

  /** Resolves when the writes that this tab has made so far are stored. */
  static idle(): Promise<unknown> {
    return Promise.all([...perRealm(createRegistry).values()].map(({ writer }) => writer.idle()));
  }

  /** Tells every tab that has a database open that its data is gone. */
  static announceWipe(name: string): void {
    const opened = perRealm(createRegistry).get(name);
    if (opened) opened.#forget();
    const channel = globalThis.BroadcastChannel && new BroadcastChannel(name);
    channel?.postMessage('wiped' satisfies Message);
    channel?.close();
  }

  private constructor(
    name: string,
    readonly user: string | undefined,
    readonly unregister: () => void,
  ) {
    this.replica = new Replica(name, (isQuiet) => {
      this.#post('changed');
      if (!isQuiet) this.#noticeChange();
    });
    this.writer = new Writer(this.replica);
    this.onDemand = new OnDemand(this.replica, (remote) => this.#loops.get(remote));
    this.replica.packer.files.fetch = this.onDemand.fetch;
    this.#channel = globalThis.BroadcastChannel && new BroadcastChannel(name);
    // In Node, an open channel would keep the process alive.
    (this.#channel as { unref?(): void } | undefined)?.unref?.();
    this.#listen(this.#channel, 'message', (event) => this.#receive((event as MessageEvent).data));
    this.#listen(globalThis, 'online', () => this.#eachLoop((loop) => loop.reconnect()));
    this.#listen(globalThis, 'offline', () => this.#eachLoop((loop) => loop.hint(false)));
    this.#listen(globalThis, 'pagehide', () => this.#eachLoop((loop) => loop.review(false)));
    this.#listen(globalThis, 'pageshow', () => this.#eachLoop((loop) => loop.review()));
    this.#listen(globalThis.document, 'visibilitychange', () => {
      if (document.hidden) return;
      // Messages can be lost while a page is put away.
      this.#catchUp();
      this.#eachLoop((loop) => loop.hint(true));
    });
  }

  loop(remote: string): SyncLoop {
    const loop =
      this.#loops.get(remote) ?? new SyncLoop(remote, this.writer, this.user, (message) => this.#post(message));
    this.#loops.set(remote, loop);
    return loop;
  }

  /** Brings a collection into memory, migrating it if it is stored at an older version. */
  load(name: string, shape: Shape, opening: Opening): Promise<void> {
    const { replica } = this;
    return replica.inTurn(async () => {
      const previous = replica.loaded.get(name);
      // Another store in this tab may have it open. The highest version decides how records are read.
      if (!previous || previous.shape.version < shape.version) replica.loaded.set(name, { shape, revision: -1 });
      try {
        await replica.commit((draft) => planOpening(draft, name, shape, opening));
      } catch (error) {
        if (previous) replica.loaded.set(name, { shape: previous.shape, revision: -1 });
        else replica.loaded.delete(name);
        throw error;
      }
      replica.memory.change(() => replica.memory.collection(name).reveal());
      this.#noticeChange();
    });
  }

  targetOf = (name: string): Target => {
    const target = [...this.targets].findLast(({ collection }) => collection.name === name);
    if (target) return target;
    throw new HaversackError('offline/not-open', `The transaction has an edit to "${name}". Open that store first.`);
  };

  /** Lets a store go. With the last, the database closes, once the writes under way are stored. */
  async release(target: Target): Promise<void> {
    this.targets.delete(target);
    const release = ++this.#releases;
    await this.writer.idle();
    // A store that opens meanwhile carries on with this database, so its writes come after those under way.
    if (this.targets.size > 0 || release !== this.#releases) return;
    this.#close();
  }

  #forget(): void {
    const { memory, storage } = this.replica;
    this.#close();
    storage.end();
    memory.change(() => {
      memory.clear();
      this.isWiped.set(true);
    });
  }

  #close(): void {
    if (this.#listening.signal.aborted) return;
    this.unregister();
    this.#listening.abort();
    clearTimeout(this.#upkeep);
    this.#channel?.close();
    this.replica.storage.close();
  }

  #listen(source: EventTarget | undefined, type: string, handler: (event: Event) => void): void {
    source?.addEventListener?.(type, handler);
    this.#listening.signal.addEventListener('abort', () => source?.removeEventListener?.(type, handler));
  }

  #eachLoop(visit: (loop: SyncLoop) => void): void {
    this.#loops.forEach(visit);
  }

  #post(message: Message): void {
    try {
      this.#channel?.postMessage(message);
    } catch {
      // The channel has closed, and a round that was cut short is still winding down.
    }
  }

  #receive(message: Message): void {
    if (message === 'changed') this.#catchUp();
    else if (message === 'wiped') this.#forget();
    else {
      if (message.revision > this.replica.state.peek().revision) this.#catchUp();
      this.#loops.get(message.remote)?.receive(message);
    }
  }

  #catchUp(): void {
    if (this.#catchUpWaits) return;
    this.#catchUpWaits = true;
    const read = (): Promise<void> => {
      this.#catchUpWaits = false;
      return this.replica.catchUp();
    };
    // If storage is failing, the next write or sync reports it.
    this.replica.inTurn(read).then(
      () => this.#noticeChange(),
      () => {},
    );
  }

  /** Starts a sync if there is anything to push, and the upkeep if it is due. */
  #noticeChange(): void {
    const { memory, state } = this.replica;
    const { collections } = state.peek();
    for (const [remote, loop] of this.#loops) {
      loop.notice(
        [...collections].some(
          ([name, info]) => info.remote === remote && memory.collection(name).pendingCount.peek() > 0,
        ),
      );
    }
    this.#isBusy = this.#upkeep !== undefined;
    this.#planUpkeep();
  }

  #planUpkeep(): void {
    if (this.targets.size > 0) this.#upkeep ??= setTimeout(() => void this.#keepUp(), UPKEEP_DELAY_MS);
  }

  async #keepUp(): Promise<void> {
    const { replica } = this;
    const { memory, state } = replica;
    const mustWait = this.#isBusy && this.#putOff < MAX_PUT_OFF;
    [this.#upkeep, this.#isBusy, this.#putOff] = [undefined, false, mustWait ? this.#putOff + 1 : 0];
    // Asked in turn: a collection that was still loading may have failed to, and have no records in memory.
    const isLoaded = (name: string): boolean =>
      state.peek().collections.get(name)?.version === replica.shapeOf(name)?.version;
    const spent = (): Entry[] => memory.problems.peek().filter((entry) => isSpent(entry, memory, isLoaded));
    const run = (plan: (draft: Draft) => boolean): Promise<unknown> =>
      // Upkeep only saves space and time. It is tried again after the next change.
      replica.inTurn(() => replica.commit(plan)).catch(() => {});

    if (findFolds(memory, state.peek(), false).length > 0) await run((draft) => planFolds(draft, false));
    if (spent().length > 0) await run((draft) => spent().map((entry) => draft.remove(entry)).length > 0);
    for (const name of replica.loaded.keys()) {
      const info = state.peek().collections.get(name);
      const { pendingCount, confirmed } = memory.collection(name);
      const isDue =
        info && ((info.remote === null && pendingCount.peek() >= FOLD_AT) || isWasteful(info, confirmed.size));
      if (isDue && mustWait) this.#planUpkeep();
      else if (isDue)
        await run((draft) => isLoaded(name) && (planLocalFold(draft, name) || planCompaction(draft, name)));
      if (info?.budget !== undefined) await this.onDemand.evict(name);
    }
  }
}
