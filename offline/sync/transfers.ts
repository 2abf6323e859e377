import type { SyncError } from '../errors';
import { backoffMs, isDue, msUntil, setbackMs } from './backoff';
import type { FileSource } from './transport';

export type Direction = 'upload' | 'download';

/** An attachment on its way. */
export interface Transfer {
  direction: Direction;
  collection: string;
  key: string;
  name: string | undefined;
  /** In bytes, as is `loaded`. */
  size: number;
  loaded: number;
  state: 'active' | 'queued' | 'failed';
  /** Why the last try failed. */
  message?: string;
}

export interface Job {
  direction: Direction;
  source: FileSource;
  loaded: number;
  /** Set while it runs. */
  controller?: AbortController;
  /** Set from a failure until the next try. */
  error?: Error;
  /** The most that has ever been `loaded`. Only going beyond it is progress. */
  furthest: number;
  /** Tries that have failed since the last progress. */
  failures: number;
  /** Tries that have thrown bytes away and then failed. */
  setbacks: number;
  retryAt: number;
  /** The length of the wait that ends at `retryAt`. */
  waitMs: number;
  /** Those who have asked for the bytes. Their job goes first, also while syncing is paused. */
  waiters: Set<{ resolve(file: Blob): void; reject(error: unknown): void }>;
}

export interface TransfersOptions {
  /** Carries a job out. A download gives its bytes. */
  perform(job: Job, signal: AbortSignal, onProgress: (loaded: number) => void): Promise<Blob | undefined>;
  /** Some bytes have moved, or a job has begun. */
  onProgress(): void;
  /** A job has succeeded or failed or, with none given, some have been dropped. */
  onEnd(job?: Job): void;
}

/** A browser has six connections to a server, and the edits need one. */
const [AT_ONCE, EACH_WAY, ASKED_AT_ONCE] = [3, 2, 4];
const WORTH_SUSPENDING = 262_144;
const MAX_LISTED = 200;

export const jobName = (direction: Direction, id: string): string => `${direction} ${id}`;

/** The attachments' own queue. Small files go first, and one that fails holds up no other. */
export class Transfers {
  readonly #jobs = new Map<string, Job>();
  readonly #running = new Set<Job>();
  readonly #queued = new Set<Job>();
  /** The last `Retry-After`, which also holds for the jobs that come later. */
  #rest: Pick<Job, 'error' | 'retryAt'> = { retryAt: 0 };
  /** Jobs are dropped at each pause and each round that fails. One that has had a setback is taken up where it was. */
  readonly #setBack = new Map<string, Job>();

  constructor(readonly options: TransfersOptions) {}

  get isBusy(): boolean {
    return this.#running.size + this.#queued.size > 0;
  }

  get(direction: Direction, id: string): Job | undefined {
    return this.#jobs.get(jobName(direction, id));
  }

  failed(): Job[] {
    return [...this.#jobs.values()].filter(({ error }) => error);
  }

  list(): Transfer[] {
    const listed: Transfer[] = [];
    for (const job of new Set([...this.#running, ...this.#jobs.values()])) {
      const { direction, source, loaded, controller, error } = job;
      const { collection, key, ref } = source;
      const state = controller ? 'active' : error ? 'failed' : 'queued';
      const transfer = { direction, collection, key, name: ref.name, size: ref.size, loaded, state } as const;
      if (listed.push(error ? { ...transfer, message: error.message } : transfer) === MAX_LISTED) break;
    }
    return listed;
  }

  /** Queues a transfer. One that has failed goes again if it is due, or if `isAsked`. Call `start` afterwards. */
  add(direction: Direction, source: FileSource, isAsked: boolean): Job {
    const name = jobName(direction, source.ref.id);
    const job = this.#jobs.get(name) ?? {
      direction,
      source,
      loaded: 0,
      furthest: 0,
      failures: 0,
      setbacks: 0,
      retryAt: 0,
      waitMs: 0,
      ...this.#setBack.get(name),
      controller: undefined,
      waiters: new Set(),
    };
    this.#jobs.set(name, job);
    job.source = source;
    const isIdle = !job.controller && !this.#queued.has(job);
    if (isIdle && msUntil(this.#rest.retryAt) > msUntil(job.retryAt, job.waitMs)) Object.assign(job, this.#rest);
    if (!job.controller && (isAsked || isDue(job.retryAt, job.waitMs))) {
      [job.error, job.retryAt] = [undefined, 0];
      this.#queued.add(job);
    }
    return job;
  }

  fetch(source: FileSource, signal: AbortSignal | undefined): Promise<Blob> {
    signal?.throwIfAborted();
    const isNew = !this.get('download', source.ref.id);
    const job = this.add('download', source, true);
    let abort: () => void;
    return new Promise<Blob>((resolve, reject) => {
      const waiter = { resolve, reject };
      abort = () => {
        job.waiters.delete(waiter);
        reject(signal?.reason);
        if (isNew) this.keepOnly((each) => each !== job);
      };
      job.waiters.add(waiter);
      signal?.addEventListener('abort', abort);
      this.start();
    }).finally(() => {
      signal?.removeEventListener('abort', abort);
      // Whoever asked has the failure, and may ask again.
      if (isNew && job.error) this.keepOnly((each) => each !== job);
    });
  }

  /** Ends the jobs that nobody waits for and `isWanted` does not keep. */
  keepOnly(isWanted: (job: Job, name: string) => boolean): void {
    const { size } = this.#jobs;
    for (const [name, job] of this.#jobs) if (!isWanted(job, name)) this.#drop(job);
    if (this.#jobs.size === size) return;
    this.start();
    this.options.onEnd();
  }

  close(reason: unknown): void {
    for (const { waiters } of this.#jobs.values()) {
      for (const { reject } of waiters) reject(reason);
      waiters.clear();
    }
    this.keepOnly(() => false);
  }

  start(): void {
    for (;;) {
      const job = this.#next() ?? this.#makeWay();
      if (!job) return;
      void this.#run(job);
    }
  }

  /** Begins the running jobs' requests anew, since their connections may have died with the last network. */
  restart(): void {
    for (const job of [...this.#running]) this.#suspend(job);
    this.start();
  }

  #suspend(job: Job): void {
    job.controller?.abort();
    job.controller = undefined;
    this.#running.delete(job);
    this.#queued.add(job);
  }

  /** Sets a long job aside for a much smaller one, which it returns. The long one goes on later from where it was. */
  #makeWay(): Job | undefined {
    const left = ({ source, loaded }: Job): number => source.ref.size - loaded;
    for (const long of [...this.#running].sort((a, b) => left(b) - left(a))) {
      if (long.waiters.size > 0 || left(long) < WORTH_SUSPENDING) continue;
      const next = this.#next(long);
      if (!next || next.source.ref.size * 4 > left(long)) continue;
      this.#suspend(long);
      return next;
    }
  }

  #drop(job: Job): void {
    if (job.waiters.size > 0) return;
    this.#jobs.delete(jobName(job.direction, job.source.ref.id));
    this.#queued.delete(job);
    this.#running.delete(job);
    job.controller?.abort();
  }

  #next(without?: Job): Job | undefined {
    const running = [...this.#running].filter((job) => job !== without);
    const hasRoom = ({ direction, waiters }: Job): boolean =>
      waiters.size > 0
        ? running.length < ASKED_AT_ONCE
        : running.length < AT_ONCE && running.filter((job) => job.direction === direction).length < EACH_WAY;
    const rank = ({ waiters, source }: Job): number => (waiters.size > 0 ? -1 : source.ref.size);
    let next: Job | undefined;
    for (const job of this.#queued) if ((!next || rank(job) < rank(next)) && hasRoom(job)) next = job;
    return next;
  }

  async #run(job: Job): Promise<void> {
    const controller = new AbortController();
    job.controller = controller;
    this.#queued.delete(job);
    this.#running.add(job);
    this.options.onProgress();
    const name = jobName(job.direction, job.source.ref.id);
    let isSetBack = false;
    const onProgress = (loaded: number): void => {
      if (loaded > job.furthest) [job.furthest, job.failures] = [loaded, 0];
      isSetBack ||= loaded < job.loaded;
      job.loaded = loaded;
      this.options.onProgress();
    };
    try {
      const file = await this.options.perform(job, controller.signal, onProgress);
      if (controller.signal.aborted) return;
      for (const { resolve } of job.waiters) resolve(file as Blob);
      this.#jobs.delete(name);
      this.#setBack.delete(name);
    } catch (error) {
      if (controller.signal.aborted) return;
      const { retryAfterMs } = error as SyncError;
      for (const each of retryAfterMs === undefined ? [job] : [job, ...this.#queued]) this.#fail(each, error as Error);
      if (retryAfterMs !== undefined) this.#rest = { error: job.error, retryAt: job.retryAt };
      if (isSetBack) this.#wait(job, Math.max(job.waitMs, setbackMs(++job.setbacks)));
      if (job.setbacks > 0) this.#setBack.set(name, job);
    }
    job.waiters.clear();
    job.controller = undefined;
    this.#running.delete(job);
    this.start();
    this.options.onEnd(job);
  }

  #fail(job: Job, error: Error): void {
    for (const { reject } of job.waiters) reject(error);
    job.waiters.clear();
    job.error = error;
    this.#wait(job, backoffMs(++job.failures, (error as SyncError).retryAfterMs));
    this.#queued.delete(job);
  }

  #wait(job: Job, ms: number): void {
    job.waitMs = Math.ceil(ms);
    job.retryAt = Date.now() + job.waitMs;
  }
}
