import { addsToNumbers, type Entry, idsOf, toSources, type Wait } from '../device/entries';
import { planCorrected } from '../device/replacement';
import { SyncError } from '../errors';
import { deriveId } from '../protocol/id-lists';
import type { Outcome } from '../protocol/messages';
import type { Backlog } from './backlog';
import { Exchange, type Link } from './exchange';
import { isDiskFull, isUnanswered, stopsAll } from './failures';
import { afterFailure, type Hold, nameEntry } from './holds';
import { Overtaken } from './overtaking';
import type { Transport } from './transport';
import { OUTDATED_SERVER, toError } from './waits';

/** A link can lose a few answers in a row, each to an edit that has arrived. */
const UNANSWERED_TRIES = 4;

/** Finds the entry that makes a push fail, and holds it back so that the others can go. */
export class Blame {
  /** The holds of this round, which it does not try again. */
  readonly held = new Set<Hold>();
  /** Whether the server has answered a probe, after a push that it did not. */
  #hasProbed = false;
  #blocked = 0;

  constructor(
    readonly link: Link,
    readonly transport: Transport,
    readonly backlog: Backlog,
  ) {}

  /** While the link is down, each round costs this one request. Once it is up, a push with no answer is suspect. */
  async beforeSending(first: Entry): Promise<void> {
    if (!this.backlog.wasUnanswered || this.#hasProbed || !this.transport.probe) return;
    await this.#probe(first);
    this.#hasProbed = true;
  }

  /** Resolves to false if any of the entries may be at fault. Rejects if none is. */
  async find(entries: Entry[], error: unknown, previous: Hold | undefined): Promise<boolean> {
    const first = entries[0] as Entry;
    const { code, message } = Object(error) as SyncError;
    if (code === OUTDATED_SERVER.code && addsToNumbers(first)) {
      this.#hold(afterFailure(OUTDATED_SERVER, error as Error, previous), addsToNumbers);
    } else if (code === 'sync/version' || code === 'sync/unknown-collection') {
      // The server says this of a push's first mutation only.
      this.#hold(afterFailure({ code, message }, error as Error, previous), isLike(first));
    } else if (isDiskFull(error)) {
      const wait: Wait = { code: 'offline/storage-full', message };
      this.#hold(afterFailure(wait, error as Error, previous), ({ id }) => id === first.id);
    } else {
      // Some firewalls answer with a page of their own, and status 200.
      const wasAnswered = !isUnanswered(error) || code === 'offline/bad-reply';
      const wasBlocked = previous?.wait.code === 'offline/blocked';
      const isSuspect = wasAnswered || wasBlocked || this.#hasProbed || error instanceof Overtaken;
      if (stopsAll(error) || !isSuspect || !this.transport.probe) throw error;
      await this.#probe(first).catch((cause) => Promise.reject(stopsAll(cause) ? cause : error));
      if (entries.length > 1) return false;
      // Turned away twice, it has hardly been applied. If it has, the sync server refuses the fold, which is then kept.
      const mayFold = wasBlocked && this.transport.files && (wasAnswered || previous.failures >= UNANSWERED_TRIES);
      if (mayFold && (await this.backlog.change(first.id, planCorrected))) return true;
      const hold = toBlocked(first, error as SyncError, previous, this.#blocked++);
      this.backlog.holds.set(first.id, hold);
      this.held.add(hold);
    }
    return true;
  }

  /**
   * A server of format 1 refuses an edit to a collection that it does not know, and remembers that. So the entry waits
   * under a new id, which this resolves to.
   */
  async findUnknownCollection(entry: Entry, outcome: Outcome, previous: Hold | undefined): Promise<string | undefined> {
    if (!('refusal' in outcome) || outcome.refusal.code !== 'sync/unknown-collection') return;
    const { replica } = this.link;
    const id = deriveId('again', [entry.id]);
    await replica.inTurn(() =>
      replica.commit((draft) => {
        const stored = [...this.backlog.queued()].find((each) => each.id === entry.id);
        const sources = toSources(idsOf(entry).filter((each) => !each.startsWith('again-')));
        if (stored) draft.replace(stored, { ...stored, id, folds: undefined, sources });
        draft.isQuiet = true;
        return stored !== undefined;
      }),
    );
    const wait: Wait = { code: 'sync/unknown-collection', message: outcome.refusal.message };
    this.#hold(afterFailure(wait, toError(wait), previous), isLike({ ...entry, id }));
    return id;
  }

  #hold(hold: Hold, applies: (entry: Entry) => boolean): void {
    this.held.add(hold);
    for (const entry of this.backlog.queued()) if (applies(entry)) this.backlog.holds.set(entry.id, hold);
  }

  async #probe({ edits }: Entry): Promise<void> {
    await this.transport.probe?.(edits[0]?.collection as string, new Exchange(this.link).context);
  }
}

/** The entries with edits of all the collections of `model`, at the same versions. */
function isLike(model: Entry): (entry: Entry) => boolean {
  return ({ edits }) =>
    model.edits.every(({ collection, version }) =>
      edits.some((edit) => edit.collection === collection && edit.version === version),
    );
}

function toBlocked(entry: Entry, cause: SyncError, previous: Hold | undefined, others: number): Hold {
  const reason = cause.status === undefined ? 'The request gets no answer that can be read.' : cause.message;
  const message = `The ${nameEntry(entry)} does not get through, though the server is in reach. It is tried again later. ${reason}`;
  const error = new SyncError(cause.code, message, { cause, status: cause.status });
  return afterFailure({ code: 'offline/blocked', message }, error, previous, others);
}
