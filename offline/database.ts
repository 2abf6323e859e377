import { HaversackError } from '../runtime/index';
import { perRealm } from '../runtime/internal';
import type { Target } from './device/check';
import { Replica } from './device/replica';
import type { Shape } from './device/shape';
import { FOLD_AT, isWasteful, planCompaction, planFold, planOpening } from './device/upkeep';
import { Writer } from './device/writer';
import { type LoopMessage, SyncLoop } from './sync/loop';

const UPKEEP_DELAY_MS = 50;

const createRegistry = (): Map<string, Database> => new Map();

/** One IndexedDB database as one tab uses it: what its stores share, and its line to the other tabs. */
export class Database {
  readonly replica: Replica;
  readonly writer: Writer;
  readonly targets = new Set<Target>();
  readonly #loops = new Map<string, SyncLoop>();
  readonly #channel: BroadcastChannel | undefined;
  readonly #listening = new AbortController();
  #upkeep: ReturnType<typeof setTimeout> | undefined;
  #catchUpWaits = false;
  #releases = 0;

  static open(database: string, user: string | undefined): Database {
    const name = ['haversack', database, user ?? ''].map(encodeURIComponent).join('/');
    const registry = perRealm(createRegistry);
    const opened = registry.get(name) ?? new Database(name, user, () => registry.delete(name));
    registry.set(name, opened);
    return opened;
  }

  private constructor(
    name: string,
    readonly user: string | undefined,
    readonly unregister: () => void,
  ) {
    this.replica = new Replica(name, () => {
      this.#post('changed');
      this.#noticeChange();
    });
    this.writer = new Writer(this.replica);
    this.#channel = globalThis.BroadcastChannel && new BroadcastChannel(name);
    // In Node, an open channel would keep the process alive.
    (this.#channel as { unref?(): void } | undefined)?.unref?.();
    this.#listen(this.#channel, 'message', (event) => this.#receive((event as MessageEvent).data));
    this.#listen(globalThis, 'online', () => this.#eachLoop((loop) => loop.hint(true)));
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
  load(name: string, shape: Shape, remote: string | undefined): Promise<void> {
    const { replica } = this;
    return replica.inTurn(async () => {
      const previous = replica.loaded.get(name);
      // Another store in this tab may have it open. The highest version decides how records are read.
      if (!previous || previous.shape.version < shape.version) replica.loaded.set(name, { shape, revision: -1 });
      try {
        await replica.commit((draft) => planOpening(draft, name, shape, remote));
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

  #post(message: 'changed' | LoopMessage): void {
    try {
      this.#channel?.postMessage(message);
    } catch {
      // The channel has closed, and a round that was cut short is still winding down.
    }
  }

  #receive(message: 'changed' | LoopMessage): void {
    if (message === 'changed') this.#catchUp();
    else this.#loops.get(message.remote)?.receive(message);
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
    for (const [name, { remote }] of state.peek().collections) {
      if (remote !== null && memory.collection(name).pendingCount.peek() > 0) this.#loops.get(remote)?.wake();
    }
    if (this.targets.size > 0) this.#upkeep ??= setTimeout(() => void this.#keepUp(), UPKEEP_DELAY_MS);
  }

  async #keepUp(): Promise<void> {
    const { replica } = this;
    this.#upkeep = undefined;
    for (const name of replica.loaded.keys()) {
      const info = replica.state.peek().collections.get(name);
      const { pendingCount, confirmed } = replica.memory.collection(name);
      if (!info || !((info.remote === null && pendingCount.peek() >= FOLD_AT) || isWasteful(info, confirmed.size)))
        continue;
      await replica
        .inTurn(() =>
          replica.commit(
            (draft) =>
              // Asked in turn: a collection that was still loading may have failed to, and have no records in memory.
              draft.collection(name).version === replica.shapeOf(name)?.version &&
              (planFold(draft, name) || planCompaction(draft, name)),
          ),
        )
        // Upkeep only saves space and time. It is tried again after the next change.
        .catch(() => {});
    }
  }
}
