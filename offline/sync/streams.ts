// Over HTTP/1.1 a browser has six connections to a server for all its tabs, and an event stream keeps one. So the
// databases that follow the same space share a stream, and only a few streams are open at all.
import { perRealm } from '../../runtime/internal';
import { createId } from '../protocol/ids';
import { resolveUrl } from './connections';

const MAX_STREAMS = 2;
/** How often a tab asks who else wants a stream, and how often one that gets none is told to pull. */
const ROLL_CALL_MS = 3000;
const ANSWER_WAIT_MS = 100;
/** A tab that has missed this many roll calls is frozen or gone. */
const MISSED_CALLS = 2;

/** A wish for one stream. The oldest wishes are granted. */
interface Wish {
  id: string;
  stream: string;
  since: number;
}

interface Watcher extends Wish {
  open(changed: () => void, signal: AbortSignal): Promise<void>;
  changed(): void;
  end(): void;
  /** Set while this is the one that has the stream open. */
  controller?: AbortController;
}

type Message = { tab: string; wishes: Wish[]; asks?: boolean } | { changed: string };

const createHubs = (): Map<string, Hub> => new Map();

/** Calls `changed` at the events of a stream, whoever has it open. Resolves when the signal aborts or an own stream ends. */
export function watchShared(
  url: string,
  space: string | undefined,
  open: Watcher['open'],
  changed: () => void,
  signal: AbortSignal,
): Promise<void> {
  const { origin, href } = resolveUrl(url);
  const hubs = perRealm(createHubs);
  const hub = hubs.get(origin) ?? new Hub(origin, () => hubs.delete(origin));
  hubs.set(origin, hub);
  return new Promise((resolve) => {
    const end = (): void => {
      signal.removeEventListener('abort', end);
      hub.leave(watcher);
      resolve();
    };
    const watcher: Watcher = { id: createId(), stream: `${href} ${space}`, since: Date.now(), open, changed, end };
    signal.addEventListener('abort', end);
    hub.join(watcher);
  });
}

/** One tab's streams to one server. Every tab hears all wishes, and works out the same grants. */
class Hub {
  readonly #tab = createId();
  readonly #watchers = new Set<Watcher>();
  readonly #joined = new Set<Watcher>();
  readonly #others = new Map<string, { wishes: Wish[]; missed: number }>();
  readonly #channel: BroadcastChannel | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    origin: string,
    readonly onClose: () => void,
  ) {
    this.#channel = globalThis.BroadcastChannel && new BroadcastChannel(`haversack-events ${origin}`);
    // In Node, an open channel would keep the process alive.
    (this.#channel as { unref?(): void } | undefined)?.unref?.();
    this.#channel?.addEventListener('message', ({ data }) => this.#receive(data));
  }

  join(watcher: Watcher): void {
    this.#watchers.add(watcher);
    this.#joined.add(watcher);
    this.#callRoll();
  }

  leave(watcher: Watcher): void {
    if (!this.#watchers.delete(watcher)) return;
    this.#joined.delete(watcher);
    watcher.controller?.abort();
    this.#announce(false);
    if (this.#watchers.size > 0) return void this.#grant();
    clearTimeout(this.#timer);
    this.#channel?.close();
    this.onClose();
  }

  #callRoll(): void {
    for (const [tab, other] of this.#others) if (other.missed++ >= MISSED_CALLS) this.#others.delete(tab);
    this.#announce(true);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = setTimeout(() => this.#callRoll(), ROLL_CALL_MS);
      const joined = [...this.#joined];
      this.#joined.clear();
      const granted = this.#grant();
      // One that joins an open stream has missed the event with which a stream begins.
      for (const watcher of this.#watchers)
        if (!granted.has(watcher.stream) || (joined.includes(watcher) && !watcher.controller)) watcher.changed();
    }, ANSWER_WAIT_MS);
  }

  #announce(asks: boolean): void {
    const wishes = [...this.#watchers].map(({ id, stream, since }) => ({ id, stream, since }));
    this.#channel?.postMessage({ tab: this.#tab, wishes, asks } satisfies Message);
  }

  #receive(message: Message): void {
    if (this.#watchers.size === 0) return;
    if ('changed' in message) return void this.#tell(message.changed);
    this.#others.set(message.tab, { wishes: message.wishes, missed: 0 });
    if (message.asks) this.#announce(false);
    this.#grant();
  }

  #tell(stream: string): void {
    for (const watcher of this.#watchers) if (watcher.stream === stream) watcher.changed();
  }

  /** Opens and closes this tab's streams, and returns who has each. */
  #grant(): Map<string, string> {
    const wishes = [...this.#watchers, ...[...this.#others.values()].flatMap(({ wishes }) => wishes)];
    const granted = new Map<string, string>();
    for (const { id, stream } of wishes.sort((a, b) => a.since - b.since || (a.id < b.id ? -1 : 1)))
      if (!granted.has(stream) && granted.size < MAX_STREAMS) granted.set(stream, id);
    for (const watcher of this.#watchers) {
      if (granted.get(watcher.stream) !== watcher.id) {
        watcher.controller?.abort();
        watcher.controller = undefined;
      } else if (!watcher.controller && !this.#joined.has(watcher)) this.#open(watcher);
    }
    return granted;
  }

  #open(watcher: Watcher): void {
    const controller = new AbortController();
    watcher.controller = controller;
    const changed = (): void => {
      if (controller.signal.aborted) return;
      this.#channel?.postMessage({ changed: watcher.stream } satisfies Message);
      this.#tell(watcher.stream);
    };
    const ended = (): void => {
      if (!controller.signal.aborted) watcher.end();
    };
    watcher.open(changed, controller.signal).then(ended, ended);
  }
}
