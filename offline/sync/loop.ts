import { type Signal, signal, untrack } from '../../runtime/index';
import type { Notes, Pause } from '../device/layout';
import { writeNotes } from '../device/notes';
import type { Writer } from '../device/writer';
import type { SyncError } from '../errors';
import { Backlog, type TransferChange } from './backlog';
import { backoffMs, msUntil } from './backoff';
import { Election, type ElectionMessage } from './election';
import { Pausing } from './pausing';
import { Round, type RoundResult } from './round';
import { fromPosted, IDLE, isUnreachable, type PostedStatus, type Status, toPosted } from './status';
import type { FileSource, Transport } from './transport';
import { Watcher } from './watcher';

/** After an event stream ends, a round follows this much later, and opens the next. */
const REWATCH_MS = 3000;

/** How often the fields that wait for a newer back end are tried, unless someone asks for a sync. */
const RETRY_UNKNOWN_MS = 30_000;

/** How often the bytes that have moved are shown. */
const PROGRESS_MS = 100;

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
  /** Of the data that the sender has read. A tab that was frozen may have missed the word of a change. */
  revision: number;
  /** From the leader. */
  status?: PostedStatus;
  pause?: Pause;
}

/** Decides when to sync with one back end: after a write, when told of a change, at an interval, and after a failure. */
export class SyncLoop {
  readonly status: Signal<Status> = signal<Status>({
    syncing: false,
    online: globalThis.navigator?.onLine !== false,
    error: undefined,
    progress: IDLE,
    waits: new Map(),
    transfers: [],
  });
  readonly paused: Signal<boolean>;
  readonly #pausing: Pausing;
  readonly #members = new Set<Member>();
  readonly #wanted = new Set<string>();
  readonly #election = new Election({
    post: (election) => this.#post({ election }),
    onChange: (leads) => (leads ? this.#takeOver() : this.#rest()),
  });
  readonly #watcher = new Watcher({
    onChange: () => this.wake(),
    onEnd: () => this.#failures === 0 && this.#schedule(REWATCH_MS * (0.5 + Math.random())),
  });
  readonly #backlog: Backlog;
  #campaigning = false;
  #running: { done: Promise<RoundResult>; controller: AbortController } | undefined;
  #next: Promise<RoundResult> | undefined;
  #isNextAsked = false;
  /** How many calls of `sync` are under way, and those of them that wait for attachments. */
  #callers = 0;
  readonly #listeners: (() => void)[] = [];
  /** Count the times that another round would have got further, and that there may have been something to sync. */
  #news = 0;
  #wakes = 0;
  #changedMeanwhile = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #progressTimer: ReturnType<typeof setTimeout> | undefined;
  #failures = 0;
  #pullFailure: { error: Error; count: number } | undefined;
  #startedAt = 0;
  #retriedAt = Number.NEGATIVE_INFINITY;

  constructor(
    readonly remote: string,
    readonly writer: Writer,
    readonly user: string | undefined,
    readonly send: (message: LoopMessage) => void,
  ) {
    this.#pausing = new Pausing(writer.replica.memory, (paused) => (paused ? this.#rest() : this.#schedule(0)));
    this.paused = this.#pausing.paused;
    this.#backlog = new Backlog({
      replica: writer.replica,
      remote,
      transport: () => this.#transport(),
      onChange: (change) => this.#onTransfer(change),
    });
  }

  /** Takes up what earlier pages have stored. */
  resumeFrom({ syncedAt, pause, retryAt }: Notes): void {
    if (retryAt !== undefined && this.status.peek().retryAt === undefined) this.#update({ retryAt });
    if (syncedAt !== undefined && this.status.peek().syncedAt === undefined) this.#update({ syncedAt });
    this.#pausing.hear(pause);
  }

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
    if (this.#members.size === 0) {
      this.#running?.controller.abort();
      this.#backlog.transfers.close(disposed());
      this.#news++;
      clearTimeout(this.#progressTimer);
      this.#progressTimer = undefined;
    }
    if (campaigning && this.#election.leads) this.wake();
    else if (campaigning) this.#election.start();
    else this.#election.stop();
    this.#campaigning = campaigning;
    if (!campaigning) this.#showOwnActivity();
  }

  /** Syncs now, even while paused, and goes on until the attachments have moved and what waited for them has too. */
  async sync(): Promise<void> {
    const { transfers } = this.#backlog;
    this.#callers++;
    try {
      for (let isAsked = true; ; isAsked = false) {
        const news = this.#news;
        const { failure } = await this.#runNext(isAsked);
        // What is written meanwhile does not wait for the attachments.
        for (const wakes = this.#wakes; transfers.isBusy && news === this.#news && wakes === this.#wakes; )
          await new Promise<void>((resolve) => this.#listeners.push(resolve));
        if (transfers.isBusy || news !== this.#news) continue;
        const problem = this.#backlog.problem() ?? failure;
        if (problem) throw problem;
        return;
      }
    } finally {
      if (--this.#callers === 0 && !this.#isOnDuty()) transfers.keepOnly(() => false);
    }
  }

  /** Downloads an attachment now, even while paused. */
  fetchFile(source: FileSource, signal: AbortSignal | undefined): Promise<Blob> | undefined {
    return this.#transport()?.files && this.#backlog.transfers.fetch(source, signal);
  }

  /** There may be something to push or pull. After a failure, the backoff still holds. */
  wake(): void {
    this.#wakes++;
    this.#tellListeners();
    if (this.#running) this.#changedMeanwhile = true;
    else if (this.#failures === 0) this.#schedule(0);
  }

  /** Something has been stored, in any tab. */
  notice(hasEdits: boolean): void {
    const { holds, transfers } = this.#backlog;
    if (holds.size > 0 || transfers.failed().length > 0) {
      this.#backlog.tidy();
      if (!this.#running) this.#report();
    }
    if (hasEdits) this.wake();
  }

  /** The browser's word on the network. It is a hint: it cuts a wait short, and never stops an attempt. */
  hint(online: boolean): void {
    if (!online) this.#update({ online });
    else if (this.#running) this.#changedMeanwhile = true;
    else if (msUntil(this.status.peek().retryAt ?? 0) === 0) this.#schedule(0);
  }

  /** The browser has a network again, perhaps another one. What was under way on the last may never end. */
  reconnect(): void {
    this.#backlog.transfers.restart();
    if (this.#callers === 0) this.#running?.controller.abort();
    this.hint(true);
  }

  /** Resolves once later pages will know. A pause that does not persist leaves what is stored as it is. */
  async setPaused(paused: boolean, persists: boolean): Promise<void> {
    const pause = this.#pausing.set(paused);
    this.#post({});
    if (persists) await writeNotes(this.writer.replica, this.remote, { pause: paused ? pause : undefined });
  }

  receive({ election, collections, status, pause }: LoopMessage): void {
    const isNew = collections.some((name) => !this.#wanted.has(name));
    for (const name of collections) this.#wanted.add(name);
    if (election && this.#campaigning) this.#election.receive(election);
    if (status && !this.#election.leads && !this.#running) {
      // A tab outside the election would not notice the leader going in the middle of a round.
      const own = (!this.#campaigning || this.#backlog.transfers.isBusy) && this.#activity();
      this.#update({ ...fromPosted(status, this.status.peek()), ...own });
      // This tab may have the session that the leader lacks.
      const restMs = Math.max(msUntil(status.retryAt ?? 0), this.#failures > 0 ? backoffMs(this.#failures) : 0);
      this.#election.challenge(this.#campaigning && status.isFailing ? restMs : undefined);
    }
    this.#pausing.hear(pause);
    if (isNew) this.wake();
  }

  #post(message: Partial<LoopMessage>): void {
    const collections = [...this.#members].map(({ collection }) => collection);
    const status = this.#election.leads ? toPosted(this.status.peek()) : undefined;
    const { revision } = this.writer.replica.state.peek();
    this.send({ remote: this.remote, collections, revision, status, pause: this.#pausing.latest, ...message });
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
    this.#timer = setTimeout(
      () => {
        if (this.#running) this.#changedMeanwhile = true;
        // The failure is in `status`.
        else this.#run(false).catch(() => {});
      },
      Math.max(delayMs, msUntil(this.status.peek().retryAt ?? 0)),
    );
  }

  #takeOver(): void {
    this.#schedule(0);
    this.#update({ ...this.#activity(), isFailing: false });
  }

  /** Forgets a round that another tab was said to be running. */
  #showOwnActivity(): void {
    if (!this.#running) this.#update(this.#activity());
  }

  /** Stops background work. What someone is waiting for goes on. */
  #rest(): void {
    clearTimeout(this.#timer);
    this.#watcher.stop();
    if (this.#callers === 0) {
      this.#running?.controller.abort();
      this.#backlog.transfers.keepOnly(() => false);
    }
    this.#showOwnActivity();
  }

  #transport(): Transport | undefined {
    return [...this.#members].at(-1)?.transport;
  }

  /** A round under way may have missed the latest writes, so another follows it. */
  #runNext(isAsked: boolean): Promise<RoundResult> {
    if (this.#campaigning && isAsked) this.#election.claim();
    if (!this.#running) return this.#run(isAsked);
    this.#isNextAsked ||= isAsked;
    this.#next ??= this.#running.done
      .catch(() => {})
      .then(() => {
        const isNextAsked = this.#isNextAsked;
        [this.#next, this.#isNextAsked] = [undefined, false];
        return this.#runNext(isNextAsked);
      });
    return this.#next;
  }

  #run(isAsked: boolean): Promise<RoundResult> {
    clearTimeout(this.#timer);
    const transport = this.#transport();
    if (!transport) return Promise.reject(disposed());
    const controller = new AbortController();
    const retriesUnknown = isAsked || Math.abs(Date.now() - this.#retriedAt) >= RETRY_UNKNOWN_MS;
    if (retriesUnknown) this.#retriedAt = Date.now();
    this.#startedAt = Date.now();
    const round = new Round({
      isAsked,
      isBackground: this.#callers === 0,
      retriesUnknown,
      backlog: this.#backlog,
      writer: this.writer,
      transport,
      user: this.user,
      signal: controller.signal,
      collections: () => new Set([...[...this.#members].map(({ collection }) => collection), ...this.#wanted]),
      onProgress: (progress) => this.#update({ progress }),
    });
    const done = untrack(() => round.run()).then(
      async (result) => {
        const syncedAt = result.failure ? this.status.peek().syncedAt : Date.now();
        await this.#note({ syncedAt, retryAt: undefined });
        this.#succeed(transport, result, syncedAt);
        return result;
      },
      (error) => {
        this.#running = undefined;
        if (!controller.signal.aborted) this.#fail(error instanceof Error ? error : new Error(String(error)));
        else {
          this.#showOwnActivity();
          this.#schedule(0);
        }
        throw error;
      },
    );
    this.#running = { done, controller };
    this.#changedMeanwhile = false;
    this.#update({ syncing: true });
    return done;
  }

  /** Only the times are lost if they cannot be stored. */
  #note(notes: Notes): Promise<void> {
    return writeNotes(this.writer.replica, this.remote, notes).catch(() => {});
  }

  #fail(error: Error): void {
    const { retryAfterMs } = error as SyncError;
    const retryAt = retryAfterMs === undefined ? 0 : Date.now() + retryAfterMs;
    if (retryAt) void this.#note({ retryAt });
    this.#failures++;
    // What is under way may yet get through.
    this.#backlog.transfers.keepOnly((job) => job.controller !== undefined);
    const waits = this.#backlog.waits();
    this.#update({ ...this.#activity(), waits, error, online: !isUnreachable(error), isFailing: true, retryAt });
    this.#schedule(backoffMs(this.#failures, retryAfterMs));
  }

  #succeed(transport: Transport, { failure, hasMore }: RoundResult, syncedAt: number | undefined): void {
    this.#running = undefined;
    this.#failures = 0;
    this.#pullFailure = failure && { error: failure, count: (this.#pullFailure?.count ?? 0) + 1 };
    if (hasMore) this.#news++;
    this.#report({ online: true, isFailing: false, retryAt: 0, syncedAt });
    this.#scheduleNext(this.#changedMeanwhile || hasMore);
    const { identity } = this.writer.replica.state.peek().remotes.get(this.remote) ?? {};
    if (this.#isOnDuty()) this.#watcher.start(transport, identity);
  }

  /** Shows what is left over from the last round. */
  #report(change: Partial<Status> = {}): void {
    const error = this.#failures > 0 ? this.status.peek().error : (this.#backlog.problem() ?? this.#pullFailure?.error);
    this.#update({ ...this.#activity(), waits: this.#backlog.waits(), error, ...change });
  }

  #scheduleNext(isDue: boolean): void {
    const delays = [...this.#members].map(({ intervalMs }) => intervalMs).filter((ms) => ms > 0 && ms < 2 ** 31);
    const retryAt = this.#backlog.retryAt(this.#startedAt);
    if (retryAt !== undefined) delays.push(msUntil(retryAt));
    if (this.#pullFailure) delays.push(backoffMs(this.#pullFailure.count));
    if (isDue || delays.length > 0) this.#schedule(isDue ? 0 : Math.min(...delays));
  }

  #activity(): Pick<Status, 'syncing' | 'progress' | 'transfers'> {
    const { transfers } = this.#backlog;
    const progress = this.#running ? this.status.peek().progress : IDLE;
    return { syncing: this.#running !== undefined || transfers.isBusy, progress, transfers: transfers.list() };
  }

  #onTransfer(change: TransferChange): void {
    if (change === 'news') {
      this.#news++;
      this.wake();
    }
    if (change !== 'progress' && !this.#running && this.#failures === 0) {
      if (change === 'failure') this.#scheduleNext(this.#changedMeanwhile);
      // With news, the next round is about to say so.
      if (change !== 'news' || !(this.#isOnDuty() || this.#callers > 0)) this.#report();
    } else if (this.#backlog.transfers.isBusy || this.#progressTimer || this.status.peek().transfers.length > 0) {
      this.#progressTimer ??= setTimeout(() => {
        this.#progressTimer = undefined;
        this.#update(this.#activity());
      }, PROGRESS_MS);
    }
    this.#tellListeners();
  }

  #tellListeners(): void {
    for (const listener of this.#listeners.splice(0)) listener();
  }
}

function disposed(): Error {
  return new DOMException('The store was disposed.', 'AbortError');
}
