import type { Draft } from '../device/draft';
import { filesAddedBy } from '../device/edits';
import { addsToNumbers, type Entry, partsOf, toMutation } from '../device/entries';
import { findFolds, planFolds } from '../device/fold';
import type { Rules } from '../device/rules';
import { isSealed, isUntried, planSeal } from '../device/seal';
import type { Writer } from '../device/writer';
import type { Outcome } from '../protocol/messages';
import { isOutcomeOf } from '../protocol/shapes';
import type { Backlog } from './backlog';
import { Blame } from './blame';
import { Exchange, type Link } from './exchange';
import { isUnanswered } from './failures';
import { holdForDownloads, holdForUploads, reviewUploads } from './file-holds';
import { badReply } from './request';
import type { Progress } from './round';
import { deletesAny, sparedFrom } from './spared';
import { FilesWanted, FoundRestored, type Transport } from './transport';
import { OUTDATED_SERVER, sendable, toError } from './waits';

const MUTATIONS_PER_PUSH = 500;
/** How many times a round goes back for what came of its answers, such as a strategy's resolutions. */
const FURTHER_PASSES = 4;
/** Each entry with new files takes a request to announce. After so many, other edits and the pull have their turn. */
const ANNOUNCED_PER_ROUND = 8;

/** The entries with increments that were sent while a full disk kept that from being noted. */
const triedUnsealed = /* @__PURE__ */ new WeakSet<Entry>();

export interface PushOptions {
  writer: Writer;
  transport: Transport;
  backlog: Backlog;
  /** Whether everything that has failed is tried again now, as when someone asks for a sync. */
  isAsked: boolean;
  /** Whether the fields that wait for a newer back end are tried again. */
  retriesUnknown: boolean;
  onProgress(progress: Progress): void;
}

/** Sends a back end's queued entries, for one round. One that cannot go holds up only those that depend on it. */
export class Push {
  /** Whether the server has answered an entry. */
  hasDelivered = false;
  /** Whether entries with files are left for the next round. */
  hasMore = false;
  /** Whether entries are left until a pull has shown what a restore undid. */
  awaitsRestore = false;
  readonly #blame: Blame;
  /** The ids of the entries with increments that are about to be sent for the first time. */
  readonly #untried = new Set<string>();
  #retriesUnknown: boolean;
  #announced = 0;
  #done = 0;
  #size = MUTATIONS_PER_PUSH;

  constructor(
    readonly link: Link,
    readonly options: PushOptions,
  ) {
    this.#blame = new Blame(link, options.transport, options.backlog);
    this.#retriesUnknown = options.retriesUnknown;
  }

  async run(): Promise<void> {
    const { writer, backlog } = this.options;
    try {
      await backlog.unstored.flush();
      for (let pass = 0, again = true; again && pass <= FURTHER_PASSES; pass++) {
        await writer.idle();
        await this.#fold();
        await reviewUploads(backlog);
        this.#done = 0;
        // What is likely to go straight through does not wait for files to be announced, or for old failures to recur.
        let hasSkipped = false;
        again = await this.#drain((entry) => {
          const isSlow = backlog.holds.has(entry.id) || this.#addsFiles(entry);
          hasSkipped ||= isSlow;
          return isSlow;
        });
        if (hasSkipped) again = (await this.#drain((entry) => this.#rests(entry))) || again;
        this.#retriesUnknown = false;
      }
      backlog.wasUnanswered = false;
      if (backlog.queued().next().done) backlog.unstored.isShortOfRoom = false;
    } catch (error) {
      backlog.wasUnanswered = isUnanswered(error);
      if (!(error instanceof FoundRestored)) throw error;
      this.awaitsRestore = true;
    }
  }

  /** Sends all that does not stay behind. Resolves to whether the answers may have queued more. */
  async #drain(stays: (entry: Entry) => boolean): Promise<boolean> {
    // Only what is queued now, so that someone who keeps typing does not hold off the pull.
    const due = new Set([...this.#sendable(stays)].map(({ id }) => id));
    let again = false;
    for (const total = this.#done + due.size; ; ) {
      const entries = await this.#next(due, stays);
      if (entries.length === 0) return again;
      this.options.onProgress({ phase: 'push', done: Math.min(this.#done, total), total });
      const outcomes = await this.#send(entries, due);
      this.#done += outcomes.length;
      for (const { id } of outcomes) due.delete(id);
      again ||= outcomes.some(
        (outcome) => 'refusal' in outcome || outcome.results.some(({ conflicts }) => conflicts?.length),
      );
    }
  }

  #addsFiles({ edits }: Entry): boolean {
    const mayWait = this.options.transport.files && !this.link.replica.packer.files.isEmpty;
    return mayWait === true && edits.some((edit) => filesAddedBy(edit).size > 0);
  }

  #rests(entry: Entry): boolean {
    const { backlog, isAsked } = this.options;
    const hold = backlog.holds.get(entry.id);
    if (hold) return this.#blame.held.has(hold) || backlog.rests(hold, isAsked);
    if (this.#announced < ANNOUNCED_PER_ROUND || !this.#addsFiles(entry)) return false;
    this.hasMore = true;
    return true;
  }

  async #fold(): Promise<void> {
    const { replica } = this.link;
    await replica.inTurn(() => replica.catchUp());
    if (findFolds(replica.memory, replica.state.peek(), true).length > 0)
      await this.#tidy((draft) => planFolds(draft, true));
  }

  /** The next entries to send, sealed. Those that were sealed before go alone, so that while the link is down, later ones still fold. */
  async #next(due: Set<string>, stays: (entry: Entry) => boolean): Promise<Entry[]> {
    const { replica } = this.link;
    const { holds } = this.options.backlog;
    const isOpen = (entry: Entry | undefined): boolean =>
      entry !== undefined && !isSealed(entry, replica.memory, replica.state.peek());
    const take = (): Entry[] => {
      const entries: Entry[] = [];
      const spared = new Set<string>();
      for (const entry of this.#sendable(stays)) {
        if (!partsOf(entry).some((id) => due.has(id))) break;
        // A deletion waits for the answer to a move out of its cascade.
        if (deletesAny(entry, spared)) break;
        for (const edit of entry.edits) for (const address of sparedFrom(replica.memory, edit)) spared.add(address);
        // One that has failed before goes by itself.
        const isSuspect = holds.get(entry.id)?.wait.code === 'offline/blocked';
        if (entries.length > 0 && (isSuspect || (isOpen(entry) && !isOpen(entries[0])))) break;
        if (entries.push(entry) === this.#size || isSuspect) break;
      }
      return entries;
    };
    const entries = take();
    if (!isOpen(entries[0]) && !entries.some(isUntried)) return entries;
    await this.#tidy((draft) => {
      // A pull under way might bring back an increment that is still queued here.
      draft.passTurn(this.link.remote);
      const sealing = take();
      const untried = sealing.filter(isUntried);
      draft.onStored.push(() => untried.forEach(({ id }) => void this.#untried.add(id)));
      return planSeal(draft, sealing);
    });
    return take();
  }

  /** With a full disk, edits go as they are. The server applies no part of a fold twice. */
  async #tidy(plan: (draft: Draft) => boolean): Promise<void> {
    const { replica } = this.link;
    if (this.options.backlog.unstored.error) return;
    const quietly = (draft: Draft): boolean => {
      draft.isQuiet = true;
      return plan(draft);
    };
    await replica.inTurn(() => replica.commit(quietly)).catch(() => {});
  }

  /** Returns the outcomes that are done with. */
  async #send(all: Entry[], due: Set<string>): Promise<Outcome[]> {
    const { transport, backlog, isAsked } = this.options;
    const end = transport.increments ? -1 : all.findIndex(addsToNumbers);
    const entries = end < 0 ? all : all.slice(0, end || 1);
    const first = entries[0] as Entry;
    await this.#blame.beforeSending(first);
    const previous = backlog.holds.get(first.id);
    for (const { id } of entries) backlog.holds.delete(id);
    const exchange = new Exchange(this.link, backlog.unstored.mark);
    if (entries.some((entry) => this.#rulesNumbering(entry).length > 0)) exchange.context.unlessRestored = true;
    const mutations = entries.map((entry) => toMutation(entry, this.#isFirstTry(entry)));
    let outcomes: Outcome[];
    try {
      if (end === 0) throw toError(OUTDATED_SERVER);
      outcomes = await transport.push(mutations, exchange.context);
      const isValid =
        Array.isArray(outcomes) &&
        outcomes.length > 0 &&
        outcomes.every((each, at) => isOutcomeOf(mutations[at], each));
      if (!isValid) throw badReply();
    } catch (error) {
      if (error instanceof FoundRestored) throw error;
      if (error instanceof FilesWanted) {
        this.#announced++;
        const hold = await holdForUploads(backlog, first, error.ids, isAsked);
        if (hold) this.#blame.held.add(hold);
      } else if (!(await this.#blame.find(entries, error, previous))) this.#size = 1;
      return [];
    }
    this.#size = Math.min(this.#size * 4, MUTATIONS_PER_PUSH);
    this.hasDelivered = true;
    const answered: [Entry, Outcome][] = [];
    for (const [at, outcome] of outcomes.entries()) {
      const entry = entries[at] as Entry;
      const hold = holdForDownloads(backlog, entry, outcome, isAsked);
      if (hold) this.#blame.held.add(hold);
      const next = hold ? undefined : await this.#blame.findUnknownCollection(entry, outcome, previous);
      if (next) due.add(next);
      // The later ones come again, and the server answers them as it did.
      if (hold || next) break;
      answered.push([entry, outcome]);
    }
    const isTaken =
      answered.length > 0 && (await backlog.unstored.add({ exchange, answered, references: transport.references }));
    return isTaken ? answered.map(([, outcome]) => outcome) : [];
  }

  /** The models by which an entry may name a record by its number. */
  #rulesNumbering({ edits }: Entry): Rules[] {
    return [...this.link.replica.memory.rules].filter((rules) => edits.some(rules.usesNumbers));
  }

  #staysForRestore(entry: Entry): boolean {
    const stays = this.#rulesNumbering(entry).some((rules) => rules.areNumbersInDoubt());
    this.awaitsRestore ||= stays;
    return stays;
  }

  #isFirstTry(entry: Entry): boolean {
    if (!isUntried(entry)) return this.#untried.delete(entry.id);
    const isFirst = !triedUnsealed.has(entry);
    triedUnsealed.add(entry);
    return isFirst;
  }

  #sendable(stays: (entry: Entry) => boolean): Generator<Entry> {
    const { backlog, transport } = this.options;
    const { unstored } = backlog;
    return sendable(backlog.queued(), this.link.replica.memory, {
      isDone: (entry) => unstored.isSettled(entry),
      stays: (entry) => unstored.has(entry) || this.#staysForRestore(entry) || stays(entry),
      // One whose answer has waited for a file has to be asked for again.
      retriesUnknown: ({ id }) => this.#retriesUnknown || backlog.holds.get(id)?.direction === 'download',
      references: transport.references,
    });
  }
}
