import type { Draft } from '../device/draft';
import { SyncError } from '../errors';
import { isPage } from '../protocol/shapes';
import { Exchange, type Link } from './exchange';
import { isDiskFull, isParticular, isUnanswered } from './failures';
import { PageSource } from './page-source';
import { findArrivals, planAccess, planPage } from './pages';
import { Push, type PushOptions } from './push';
import { badReply } from './request';
import { findUndone, planRestoredPage } from './restore';

export interface Progress {
  phase: 'idle' | 'push' | 'pull';
  /** Mutations pushed, or records pulled, so far in this phase. */
  done: number;
  /** How many there are in all, where that is known. */
  total?: number;
}

export interface RoundOptions extends PushOptions {
  user: string | undefined;
  /** The collections to pull. */
  collections: () => Iterable<string>;
  signal: AbortSignal;
  /** Whether nobody is waiting for it. */
  isBackground: boolean;
}

export interface RoundResult {
  /** Why a collection was not pulled, though the rest went through. */
  failure: Error | undefined;
  /** Whether another round would get further. */
  hasMore: boolean;
}

/** One push and one pull. Any number of tabs may run one at once without harm, since a resend has no second effect. */
export class Round {
  readonly #link: Link;
  readonly #failures = new Map<string, Error>();
  readonly #pages: PageSource;
  #incomplete: Error | undefined;
  #pulled = 0;
  #hasEndedRestore = false;

  constructor(readonly options: RoundOptions) {
    const { writer, transport, user, signal } = options;
    this.#link = { replica: writer.replica, remote: transport.name, user, signal };
    this.#pages = new PageSource(this.#link, transport, options.isBackground);
  }

  /** Rejects if the push has failed as a whole, or if nothing went through. */
  async run(): Promise<RoundResult> {
    const { backlog, isAsked, signal } = this.options;
    const push = new Push(this.#link, this.options);
    let pushFailure: unknown;
    await push.run().catch((error) => {
      if (!isParticular(error)) throw error;
      pushFailure = error;
    });
    // A page would overtake the answers that there is no room for.
    const hasPulled = !backlog.unstored.error && (await this.#pullAll());
    await backlog.confirmArrivals();
    signal.throwIfAborted();
    backlog.startDownloads(isAsked);
    const [failure = backlog.unstored.error] = this.#failures.values();
    if (pushFailure) throw pushFailure;
    if (failure && !hasPulled && !push.hasDelivered && !isDiskFull(failure)) throw backlog.problem() ?? failure;
    return {
      failure: failure ?? this.#incomplete,
      hasMore: push.hasMore || (push.awaitsRestore && this.#hasEndedRestore),
    };
  }

  /** Resolves to whether any collection was pulled. */
  async #pullAll(): Promise<boolean> {
    const { backlog, collections } = this.options;
    const attempt = (name: string, later: string[] = []): Promise<unknown> =>
      this.#pull(name, later).catch((error) => {
        if (isUnanswered(error)) backlog.lastToPull = name;
        if (!isParticular(error) && !isDiskFull(error)) throw error;
        this.#failures.set(name, error);
      });
    const names = [...collections()].sort((a, b) => +(a === backlog.lastToPull) - +(b === backlog.lastToPull));
    // After a pull with no answer they go apart, in case one of them is at fault.
    const isTogether = backlog.lastToPull === undefined;
    for (const [at, name] of names.entries()) await attempt(name, isTogether ? names.slice(at + 1) : []);
    if (this.#failures.size === 0) backlog.lastToPull = undefined;
    // A later collection may have brought the news of a restore.
    for (const name of names) {
      const isRestored = this.#link.replica.state.peek().collections.get(name)?.restored;
      if (isRestored && !this.#failures.has(name)) await attempt(name);
    }
    return this.#failures.size < names.length;
  }

  async #pull(name: string, later: string[]): Promise<void> {
    const { transport, backlog, onProgress } = this.options;
    const { replica } = this.#link;
    let total: number | undefined;
    for (let more = true; more; ) {
      const info = replica.state.peek().collections.get(name);
      if (info?.remote !== transport.name) return;
      const { version, cursor } = info;
      onProgress({ phase: 'pull', done: this.#pulled, total });
      const [page, exchange] = await this.#pages.fetch({ collection: name, version, cursor }, later.splice(0));
      const { mark, restored } = exchange.history;
      if (!isPage(page) || (page.more && page.cursor === cursor && !restored)) throw badReply();
      const findLost = async (marks: string[]): Promise<string[]> =>
        transport.findLost?.(marks, new Exchange(this.#link).context) ?? marks;
      // What a restore has undone shows only against the whole collection.
      const isWhole = (): boolean =>
        findArrivals(backlog, name, page).size === 0 &&
        ![...replica.memory.arrivals.values()].some(({ edits }) => edits[0]?.collection === name);
      const endsRestore = (info.restored || restored) && !page.more && isWhole();
      const undone = endsRestore ? await findUndone(replica, name, page, findLost) : undefined;
      let isCurrent = false;
      const check = (draft: Draft): boolean => {
        isCurrent = draft.collection(name).version === version && draft.collection(name).cursor === cursor;
        return isCurrent;
      };
      const goesOn = page.more && !restored && !info.restored;
      if (goesOn) onProgress({ phase: 'pull', done: this.#pulled + page.records.length, total });
      const onStored = goesOn && this.#pages.fetchNext({ collection: name, version, cursor: page.cursor }, exchange);
      const isStored = await exchange.store((draft) => {
        if (undone) planRestoredPage(draft, name, page, undone, mark);
        const hasNewAccess = planAccess(draft, name, page);
        return undone !== undefined || planPage(draft, backlog, name, page, mark) || hasNewAccess;
      }, check);
      this.#hasEndedRestore ||= undone !== undefined;
      if (onStored) onStored(isStored);
      if (isStored) exchange.goOn();
      more = page.more || !isCurrent;
      if (page.failed && !more) this.#incomplete ??= incomplete(name, page.failed);
      if (isCurrent) this.#pulled += page.records.length;
      if (typeof page.remaining === 'number') total = this.#pulled + page.remaining;
    }
  }
}

function incomplete(collection: string, count: number): SyncError {
  const message = `The server has failed on ${count} of the records in "${collection}". The rest are here, and those are asked for again.`;
  return new SyncError('sync/server-error', message, { status: 500 });
}
