import { type Signal, signal, untrack } from '../../runtime/index';
import type { Writer } from '../device/writer';
import type { SyncError } from '../errors';
import { backoffMs } from './backoff';
import { Election, type ElectionMessage } from './election';
import { Round } from './round';
import { fromPosted, IDLE, isUnreachable, type PostedStatus, type Status, toPosted } from './status';
import type { Transport } from './transport';

/** After an event stream ends, a round follows this much later, and opens the next. */
const REWATCH_MS = 3000;

const AT_REST = { syncing: false, progress: IDLE };

/** An open store's share in a loop. */
export interface Member {
  collection: string;
  transport: Transport;
  intervalMs: number;
  auto: boolean;
}

/** What the loops of one back end tell each other across tabs. */
export interface LoopMessage {
  remote: string;
  election?: ElectionMessage;
  /** The sender's open collections, which the leader pulls too. */
  collections: string[];
  /** From the leader. */
  status?: PostedStatus;
  /** The last `pause()` or `resume()` that the sender knows of. The latest stands. */
  pause?: Pause;
}

interface Pause {
  paused: boolean;
  at: number;
}

/** Decides when to sync with one back end: after a write, when told of a change, at an interval, and after a failure. */
export class SyncLoop {
  readonly status: Signal<Status> = signal<Status>({
    syncing: false,
    online: globalThis.navigator?.onLine !== false,
    error: undefined,
    progress: IDLE,
  });
  readonly paused: Signal<boolean> = signal(false);
  readonly #members = new Set<Member>();
  readonly #wanted = new Set<string>();
  readonly #election = new Election({
    post: (election) => this.#post({ election }),
    onChange: (leads) => (leads ? this.#takeOver() : this.#rest()),
  });
  #campaigning = false;
  #pause: Pause | undefined;
  #running: { done: Promise<void>; controller: AbortController; asked: boolean } | undefined;
  #next: Promise<void> | undefined;
  #changedMeanwhile = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #watching: AbortController | undefined;
  #failures = 0;
  #toldToWait = false;

  constructor(
    readonly remote: string,
    readonly writer: Writer,
    readonly user: string | undefined,
    readonly send: (message: LoopMessage) => void,
  ) {}

  join(member: Member): void {
    this.#members.add(member);
    this.review();
  }

  leave(member: Member): void {
    if (this.#members.delete(member)) this.review();
  }

  /** Call it when the page has come back or is going. */
  review(isActive = true): void {
    const campaigning = isActive && [...this.#members].some(({ auto }) => auto);
    if (this.#members.size === 0) this.#running?.controller.abort();
    if (campaigning && this.#election.leads) this.wake();
    else if (campaigning) this.#election.start();
    else this.#election.stop();
    this.#campaigning = campaigning;
    if (!campaigning) this.#showOwnActivity();
  }

  /** Syncs now, even while paused. A round under way may have missed the latest writes, so another follows it. */
  sync(): Promise<void> {
    if (this.#campaigning) this.#election.claim();
    if (!this.#running) return this.#run(true);
    this.#next ??= this.#running.done
      .catch(() => {})
      .then(() => {
        this.#next = undefined;
        return this.sync();
      });
    return this.#next;
  }

  /** There may be something to push or pull. After a failure, the backoff still holds. */
  wake(): void {
    if (this.#running) this.#changedMeanwhile = true;
    else if (this.#failures === 0) this.#schedule(0);
  }

  /** The browser's word on the network. It is a hint: it cuts a wait short, and never stops an attempt. */
  hint(online: boolean): void {
    if (!online) this.#update({ online });
    else if (this.#running) this.#changedMeanwhile = true;
    else if (!this.#toldToWait) this.#schedule(0);
  }

  setPaused(paused: boolean): void {
    this.#adopt({ paused, at: Math.max(Date.now(), (this.#pause?.at ?? 0) + 1) });
    this.#post({});
  }

  receive({ election, collections, status, pause }: LoopMessage): void {
    const isNew = collections.some((name) => !this.#wanted.has(name));
    for (const name of collections) this.#wanted.add(name);
    if (election && this.#campaigning) this.#election.receive(election);
    if (status && !this.#election.leads && !this.#running) {
      // A tab outside the election would not notice the leader going in the middle of a round.
      this.#update({ ...fromPosted(status, this.status.peek()), ...(!this.#campaigning && AT_REST) });
    }
    // Of two made in the same millisecond, the pause stands.
    if (pause && (pause.at - (this.#pause?.at ?? 0) || +pause.paused) > 0) this.#adopt(pause);
    if (isNew) this.wake();
  }

  #adopt(pause: Pause): void {
    this.#pause = pause;
    if (pause.paused === this.paused.peek()) return;
    this.writer.replica.memory.change(() => this.paused.set(pause.paused));
    if (this.paused.peek()) this.#rest();
    else this.#schedule(0);
  }

  #post(message: Partial<LoopMessage>): void {
    const collections = [...this.#members].map(({ collection }) => collection);
    const status = this.#election.leads ? toPosted(this.status.peek()) : undefined;
    this.send({ remote: this.remote, collections, status, pause: this.#pause, ...message });
  }

  #update(change: Partial<Status>): void {
    this.writer.replica.memory.change(() => this.status.update((status) => ({ ...status, ...change })));
    if (this.#election.leads) this.#post({});
  }

  #isOnDuty(): boolean {
    return this.#election.leads && !this.paused.peek();
  }

  #schedule(delayMs: number): void {
    clearTimeout(this.#timer);
    if (!this.#isOnDuty()) return;
    this.#timer = setTimeout(() => {
      if (this.#running) this.#changedMeanwhile = true;
      // The failure is in `status`.
      else this.#run(false).catch(() => {});
    }, delayMs);
  }

  #takeOver(): void {
    this.#schedule(0);
    this.#showOwnActivity();
  }

  /** Forgets a round that another tab was said to be running. */
  #showOwnActivity(): void {
    if (!this.#running) this.#update(AT_REST);
  }

  /** Stops background work. A round that someone is waiting for goes on. */
  #rest(): void {
    clearTimeout(this.#timer);
    this.#watching?.abort();
    if (!this.#running?.asked) this.#running?.controller.abort();
    this.#showOwnActivity();
  }

  #run(asked: boolean): Promise<void> {
    clearTimeout(this.#timer);
    const transport = [...this.#members].at(-1)?.transport;
    if (!transport) return Promise.reject(new DOMException('The store was disposed.', 'AbortError'));
    const controller = new AbortController();
    const round = new Round({
      writer: this.writer,
      transport,
      user: this.user,
      signal: controller.signal,
      collections: () => new Set([...[...this.#members].map(({ collection }) => collection), ...this.#wanted]),
      onProgress: (progress) => this.#update({ progress }),
    });
    const done = untrack(() => round.run()).then(
      () => this.#finish(transport),
      (error) => {
        this.#finish(transport, controller.signal.aborted ? 'aborted' : { error });
        throw error;
      },
    );
    this.#running = { done, controller, asked };
    this.#changedMeanwhile = false;
    this.#update({ syncing: true });
    return done;
  }

  #finish(transport: Transport, failure?: 'aborted' | { error: unknown }): void {
    this.#running = undefined;
    if (failure === 'aborted') {
      this.#update(AT_REST);
      this.#schedule(0);
    } else if (failure) {
      const error = failure.error instanceof Error ? failure.error : new Error(String(failure.error));
      const { retryAfterMs } = error as SyncError;
      this.#toldToWait = retryAfterMs !== undefined;
      this.#schedule(backoffMs(++this.#failures, retryAfterMs));
      this.#update({ ...AT_REST, error, online: !isUnreachable(error) });
    } else {
      this.#failures = 0;
      this.#toldToWait = false;
      const intervals = [...this.#members].map(({ intervalMs }) => intervalMs).filter((ms) => ms > 0 && ms < 2 ** 31);
      if (this.#changedMeanwhile) this.#schedule(0);
      else if (intervals.length > 0) this.#schedule(Math.min(...intervals));
      this.#watch(transport);
      this.#update({ ...AT_REST, error: undefined, online: true });
    }
  }

  #watch(transport: Transport): void {
    if (this.#watching || !transport.watch || !this.#isOnDuty()) return;
    const controller = new AbortController();
    this.#watching = controller;
    let heard = false;
    const changed = (): void => {
      heard = true;
      this.wake();
    };
    const ended = (): void => {
      this.#watching = undefined;
      // A stream that never worked is tried again after the next round, whenever that is.
      if (heard && !controller.signal.aborted && this.#failures === 0)
        this.#schedule(REWATCH_MS * (0.5 + Math.random()));
    };
    transport.watch(changed, controller.signal).then(ended, ended);
  }
}
