import type { Draft } from '../device/draft';
import { type Entry, toMutation } from '../device/entries';
import type { Replica } from '../device/replica';
import type { Writer } from '../device/writer';
import { SyncError } from '../errors';
import type { Identity, Outcome } from '../protocol/messages';
import { isOutcomeOf, isPage } from '../protocol/shapes';
import { planOutcomes } from './outcomes';
import { planPage } from './pages';
import { badReply } from './request';
import type { Transport, TransportContext } from './transport';

const MUTATIONS_PER_PUSH = 500;
/** How many times a round goes back for what a strategy made of its conflicts. */
const RESOLUTION_PASSES = 4;

export interface Progress {
  phase: 'idle' | 'push' | 'pull';
  /** Mutations pushed, or records pulled, so far in this phase. */
  done: number;
  /** How many there are in all, where that is known. */
  total?: number;
}

export interface RoundOptions {
  writer: Writer;
  transport: Transport;
  user: string | undefined;
  /** The collections to pull. */
  collections: () => Iterable<string>;
  signal: AbortSignal;
  onProgress(progress: Progress): void;
}

/**
 * One push and one pull. Any number of tabs may run one at once without harm: a resend has no second effect, and a
 * reply is stored only if no other has been since it was asked for, so an old one never overrides a newer.
 */
export class Round {
  readonly #replica: Replica;
  #identity: Identity | undefined;
  #pulled = 0;

  constructor(readonly options: RoundOptions) {
    this.#replica = options.writer.replica;
  }

  async run(): Promise<void> {
    const failures: unknown[] = [];
    // A refusal of one step leaves the others worth trying. With no server to talk to, none is.
    const attempt = (step: Promise<unknown>): Promise<unknown> =>
      step.catch((error) => {
        if (!(error instanceof SyncError && [404, 409].includes(error.status as number))) throw error;
        failures.push(error);
      });
    await attempt(this.#pushAll());
    for (const name of this.options.collections()) await attempt(this.#pull(name));
    if (failures.length > 0) throw failures[0];
  }

  async #pushAll(): Promise<void> {
    for (let pass = 0, again = true; again && pass <= RESOLUTION_PASSES; pass++) {
      await this.options.writer.idle();
      await this.#catchUp();
      // Only what is queued now, so that someone who keeps typing does not hold off the pull.
      const due = new Set([...this.#queued()].map(({ id }) => id));
      again = false;
      for (let done = 0; ; ) {
        const entries: Entry[] = [];
        for (const entry of this.#queued()) if (!due.has(entry.id) || entries.push(entry) === MUTATIONS_PER_PUSH) break;
        if (entries.length === 0) break;
        this.options.onProgress({ phase: 'push', done, total: due.size });
        const outcomes = await this.#push(entries);
        done += outcomes.length;
        again ||= outcomes.some(
          (outcome) => 'results' in outcome && outcome.results.some(({ conflicts }) => conflicts?.length),
        );
      }
    }
  }

  /** Returns the outcomes that were stored. */
  async #push(entries: Entry[]): Promise<Outcome[]> {
    const { transport } = this.options;
    const turn = this.#turn();
    const mutations = entries.map(toMutation);
    const outcomes = await transport.push(mutations, this.#context());
    const isValid =
      Array.isArray(outcomes) && outcomes.length > 0 && outcomes.every((each, at) => isOutcomeOf(mutations[at], each));
    if (!isValid) throw badReply();
    const stored = await this.#store(turn, (draft) => {
      const current = new Map<string, Entry>();
      for (const entry of this.#queued()) if (current.set(entry.id, entry).size === outcomes.length) break;
      if (!outcomes.every(({ id }) => current.has(id))) return false;
      planOutcomes(
        draft,
        outcomes.map((outcome) => [current.get(outcome.id) as Entry, outcome]),
        transport.references,
      );
      return true;
    });
    return stored ? outcomes : [];
  }

  async #pull(name: string): Promise<void> {
    const { transport, onProgress } = this.options;
    let total: number | undefined;
    for (let more = true; more; ) {
      const info = this.#replica.state.peek().collections.get(name);
      if (info?.remote !== transport.name) return;
      const { version, cursor } = info;
      const turn = this.#turn();
      onProgress({ phase: 'pull', done: this.#pulled, total });
      const page = await transport.pull({ collection: name, version, cursor }, this.#context());
      if (!isPage(page) || (page.more && page.cursor === cursor)) throw badReply();
      let isCurrent = false;
      await this.#store(turn, (draft) => {
        isCurrent = draft.collection(name).version === version && draft.collection(name).cursor === cursor;
        const isLoaded = this.#replica.shapeOf(name)?.version === version;
        return isCurrent && planPage(draft, name, page, isLoaded ? draft.memory.collection(name).confirmed : undefined);
      });
      more = page.more || !isCurrent;
      if (isCurrent) this.#pulled += page.records.length;
      if (typeof page.remaining === 'number') total = this.#pulled + page.remaining;
    }
  }

  /** Stores what `plan` makes of a reply, unless another reply has been stored since `turn`. */
  #store(turn: number, plan: (draft: Draft) => boolean): Promise<boolean> {
    const { name } = this.options.transport;
    return this.#replica.inTurn(() =>
      this.#replica.commit((draft) => {
        const { turn: latest = 0, identity } = draft.state.remotes.get(name) ?? {};
        if (latest !== turn || !plan(draft)) return false;
        draft.state.remotes.set(name, { turn: turn + 1, identity: identity ?? this.#identity });
        return true;
      }),
    );
  }

  *#queued(): Generator<Entry> {
    const { collections } = this.#replica.state.peek();
    for (const entry of this.#replica.memory.stored()) {
      if (
        !entry.problem &&
        collections.get(entry.edits[0]?.collection as string)?.remote === this.options.transport.name
      )
        yield entry;
    }
  }

  #catchUp(): Promise<void> {
    return this.#replica.inTurn(() => this.#replica.catchUp());
  }

  #turn(): number {
    return this.#replica.state.peek().remotes.get(this.options.transport.name)?.turn ?? 0;
  }

  #context(): TransportContext {
    const { signal, transport, user } = this.options;
    const { packer, storage, state } = this.#replica;
    signal.throwIfAborted();
    return {
      signal,
      identity: { user, ...state.peek().remotes.get(transport.name)?.identity },
      confirm: (identity) => {
        this.#identity = identity;
      },
      knownFile: (id) => packer.files.get(id),
      readFile: (id) => storage.read((tx) => tx.objectStore('files').get(id)),
    };
  }
}
