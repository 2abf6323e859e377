import { isSameRecord } from '../../model/internal';
import { filesOfArrival, planArrived } from '../device/arrivals';
import { deepCopy } from '../device/copies';
import { Dependencies } from '../device/dependencies';
import type { Draft } from '../device/draft';
import { incrementsOf, type LocalEdit, overlay } from '../device/edits';
import type { Entry, Wait } from '../device/entries';
import type { Replica } from '../device/replica';
import { isSealed } from '../device/seal';
import { isDue, LONGEST_WAIT_MS } from './backoff';
import { download, explain, FileRefused, isOnDemand, upload } from './file-jobs';
import { type Hold, isUnapplied, nameEntry } from './holds';
import { badReply } from './request';
import { type Job, jobName, Transfers } from './transfers';
import type { FileChannel, FileSource, Transport } from './transport';
import { Unstored } from './unstored';
import { toError } from './waits';

/** How often the server may ask for a file that it has been given, as after a restore, before that counts as a failure. */
const MAX_UPLOADS = 2;

/** With `news`, another round would get further. `end` is for the last of the transfers. */
export type TransferChange = 'progress' | 'news' | 'failure' | 'end';

export interface BacklogOptions {
  replica: Replica;
  remote: string;
  transport(): Transport | undefined;
  onChange(change: TransferChange): void;
}

/** What one back end's rounds leave for later: the edits that stay behind, and the attachments on their way. */
export class Backlog {
  readonly holds = new Map<string, Hold>();
  readonly transfers: Transfers;
  readonly unstored: Unstored;
  /** Whether the last push had no answer. */
  wasUnanswered = false;
  /** The collection whose pull last had no answer. It goes last, in case it is at fault. */
  lastToPull: string | undefined;
  readonly #uploads = new Map<string, number>();
  /** The pinned files that are known to be stored. */
  #stored = new Set<string>();

  constructor(readonly options: BacklogOptions) {
    this.unstored = new Unstored(options.replica);
    this.transfers = new Transfers({
      perform: (job, signal, onProgress) =>
        this.#perform(job, signal, onProgress).catch((error) => Promise.reject(explain(job, error))),
      onProgress: () => options.onChange('progress'),
      onEnd: (job) => {
        if (job && this.#isNews(job)) options.onChange('news');
        else options.onChange(job?.error ? 'failure' : this.transfers.isBusy ? 'progress' : 'end');
      },
    });
  }

  /** The back end's queued entries, oldest first. */
  *queued(): Generator<Entry> {
    const { replica, remote } = this.options;
    const { collections } = replica.state.peek();
    for (const entry of replica.memory.stored()) {
      if (!entry.problem && collections.get(entry.edits[0]?.collection as string)?.remote === remote) yield entry;
    }
  }

  /** Whether a hold is not to be tried now. */
  rests({ files, direction, retryAt }: Hold, isAsked: boolean): boolean {
    if (!files || !direction) return !isAsked && !isDue(retryAt);
    const jobs = files.flatMap(({ ref }) => this.transfers.get(direction, ref.id) ?? []);
    const failed = jobs.filter(({ error }) => error);
    return jobs.length > 0 && !failed.some((job) => isAsked || isDue(job.retryAt, job.waitMs));
  }

  /** Holds an entry until its files have moved. */
  awaitFiles(id: string, hold: Hold, isAsked: boolean): void {
    this.holds.set(id, hold);
    for (const source of hold.files ?? []) this.transfers.add(hold.direction ?? 'upload', source, isAsked);
    this.transfers.start();
  }

  /**
   * Whether a record from the server may hold an edit that is still queued here, and would show it twice with that laid
   * over it, as an increment or an added item would.
   */
  isInDoubt = ({ collection, key }: Pick<LocalEdit, 'collection' | 'key'>): boolean => {
    const { memory, state } = this.options.replica;
    for (const entry of memory.collection(collection).queued.get(key) ?? []) {
      const hold = this.holds.get(entry.id);
      if (isUnapplied(hold?.wait)) return false;
      if (entry.waits || !(hold || isSealed(entry, memory, state.peek()))) continue;
      if (entry.edits.some((edit) => edit.collection === collection && edit.key === key && wouldRepeat(edit)))
        return true;
    }
    return false;
  };

  /** Stores a plan for a queued entry, and resolves to whether it has. On a full disk the entry stays as it is. */
  change(id: string, plan: (draft: Draft, stored: Entry) => boolean): Promise<boolean> {
    const { replica } = this.options;
    const run = (draft: Draft): boolean => {
      const stored = [...this.queued()].find((entry) => entry.id === id);
      return stored !== undefined && plan(draft, stored);
    };
    return replica.inTurn(() => replica.commit(run)).catch(() => false);
  }

  /** Shows the records that wait no longer. */
  async confirmArrivals(): Promise<void> {
    const { replica, remote } = this.options;
    if (replica.memory.arrivals.size > 0)
      await replica.inTurn(() => replica.commit((draft) => planArrived(draft, remote, this.isInDoubt)));
  }

  /** Forgets the holds of entries that have left the queue, and ends the transfers that nothing needs. */
  tidy(): FileSource[] {
    const ids = new Set(this.holds.size > 0 ? Array.from(this.queued(), ({ id }) => id) : []);
    for (const id of this.holds.keys()) if (!ids.has(id)) this.holds.delete(id);
    const downloads = this.#downloads();
    const wanted = new Set(downloads.map(({ ref }) => jobName('download', ref.id)));
    for (const { direction = 'upload', files = [] } of this.holds.values())
      for (const { ref } of files) wanted.add(jobName(direction, ref.id));
    // A download ends only when its record is shown, which `sync()` waits for.
    const isEnding = ({ direction, controller, loaded, source }: Job): boolean =>
      direction === 'download' && controller !== undefined && loaded === source.ref.size;
    this.transfers.keepOnly((job, name) => wanted.has(name) || isEnding(job));
    return downloads;
  }

  startDownloads(isAsked: boolean): void {
    for (const source of this.tidy()) this.transfers.add('download', source, isAsked);
    if (this.holds.size === 0) this.#uploads.clear();
    this.transfers.start();
  }

  /** Why each entry that stays behind does. */
  waits(): Map<string, Wait> {
    const waits = new Map<string, Wait>();
    if (this.holds.size === 0 && !this.unstored.error) return waits;
    const behind = new Dependencies(this.options.replica.memory.rules, this.options.transport()?.references);
    const causes = new Map<Entry, Entry>();
    for (const entry of this.queued()) {
      const own = this.unstored.waitOf(entry) ?? this.holds.get(entry.id)?.wait;
      const other = own ? undefined : behind.holdsUp(entry);
      const cause = other ? (causes.get(other) ?? other) : undefined;
      if (cause) causes.set(entry, cause);
      const wait = cause ? dependsOn(cause) : own;
      if (wait) waits.set(entry.id, wait);
      if (wait && !this.unstored.isSettled(entry)) behind.add(entry);
    }
    return waits;
  }

  /** The first thing that has failed and is left for later. */
  problem(): Error | undefined {
    for (const { error } of this.holds.values()) if (error) return error;
    const error = this.unstored.error ?? this.transfers.failed().find((job) => !isFinal(job))?.error;
    if (error) return error;
    for (const { waits } of this.queued()) if (waits) return toError(waits);
  }

  /** When the first thing that has failed is to be tried again. What is due already depends on something that is not. */
  retryAt(since: number): number | undefined {
    const failed = [...this.holds.values(), ...this.transfers.failed()].filter(({ retryAt }) => retryAt > since);
    // The loop would take a later time for one that has passed.
    return failed.length > 0
      ? failed.reduce((first, { retryAt }) => Math.min(first, retryAt), Date.now() + LONGEST_WAIT_MS)
      : undefined;
  }

  #downloads(): FileSource[] {
    const { replica, remote } = this.options;
    const { collections } = replica.state.peek();
    const sources: FileSource[] = [];
    for (const entry of replica.memory.arrivals.values()) {
      const { collection, key } = entry.edits[0] as LocalEdit;
      if (collections.get(collection)?.remote !== remote) continue;
      for (const ref of filesOfArrival(replica.packer.files, entry, (name) => isOnDemand(replica, name)))
        sources.push({ collection, key, ref });
    }
    const stored = new Set<string>();
    for (const [collection, info] of collections) {
      for (const [key, refs] of info.remote === remote && info.budget !== undefined ? (info.pinned ?? []) : []) {
        for (const ref of refs) {
          if (this.#stored.has(ref.id)) stored.add(ref.id);
          else sources.push({ collection, key, ref });
        }
      }
    }
    this.#stored = stored;
    return sources;
  }

  async #perform(job: Job, signal: AbortSignal, onProgress: (loaded: number) => void): Promise<Blob | undefined> {
    const { replica } = this.options;
    const channel = this.options.transport()?.files as FileChannel;
    const { id } = job.source.ref;
    if (job.direction === 'download') {
      const file = await download(replica, channel, job, { signal, onProgress });
      if (job.waiters.size === 0) this.#stored.add(id);
      // The next round reports a failure to store, and tries again.
      await this.confirmArrivals().catch(() => this.options.onChange('news'));
      return file;
    }
    const count = this.#uploads.get(id) ?? 0;
    this.#uploads.delete(id);
    if (count >= MAX_UPLOADS) throw badReply();
    await upload(replica, channel, job, { signal, onProgress });
    this.#uploads.set(id, count + 1);
  }

  #isNews(job: Job): boolean {
    const { direction, source, error } = job;
    if (error) return isFinal(job);
    const { resync, restored } = this.options.replica.state.peek().collections.get(source.collection) ?? {};
    if (direction === 'download' && (resync || restored) && !this.transfers.isBusy) return true;
    return [...this.holds.values()].some(
      ({ files = [] }) =>
        files.some(({ ref }) => ref.id === source.ref.id) &&
        !files.some(({ ref }) => this.transfers.get(direction, ref.id)),
    );
  }
}

/** Whether an upload has failed in a way that trying again would not mend. */
export function isFinal({ direction, error }: Job): boolean {
  const isLost = (error as FileRefused | undefined)?.code === 'offline/unreadable-file';
  return direction === 'upload' && (isLost || error instanceof FileRefused);
}

function wouldRepeat(edit: LocalEdit): boolean {
  return incrementsOf(edit) !== undefined || !isSameRecord(edit.after, overlay(deepCopy(edit.after), edit));
}

function dependsOn(entry: Entry): Wait {
  return { code: 'offline/depends-on-waiting', message: `It follows the ${nameEntry(entry)}, which has to go first.` };
}
