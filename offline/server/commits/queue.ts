// The writes that wait for a space share one transaction, and so one lock, a few round trips and one flush. They run one
// after the other, each fails alone, and none is answered before the commit.
import type { Database } from '../database';
import { Commit, type Needs } from './commit';

const MAX_WRITES = 256;
/** Bounds the records that are fetched ahead. */
const MAX_RECORDS = 500;
/** After this long, those that have run are committed, and the rest go into the next transaction. */
const MAX_MS = 100;

export interface Turn {
  commit: Commit;
  /** With no other write in the transaction, a failure takes all of it back. */
  isAlone: boolean;
  /**
   * Resolves after the commit, or to false if the transaction was taken back for a fault that may be another write's.
   * @param failure what has gone wrong with a write that is alone
   */
  end(failure?: { error: unknown }): Promise<boolean>;
}

export interface Request {
  needs?: Needs;
  mustBeAlone?: boolean;
  /** A write that is no longer wanted when its turn comes does not get it. */
  limit?: { error: Error | undefined };
}

interface Waiting extends Request {
  start(turn: Turn): void;
  fail(error: unknown): void;
}

export class WriteQueue {
  readonly #lanes = new Map<string, Waiting[]>();
  readonly #draining = new Set<Promise<void>>();

  /** @param onCommit is told of each commit that has changed records */
  constructor(
    readonly database: Database,
    readonly onCommit: (commit: Commit) => void,
  ) {}

  /** The write runs in its caller's own async context, which is why it is given a turn and not taken as a function. */
  enter(space: string, request: Request): Promise<Turn> {
    this.database.assertNotJoined();
    return new Promise((start, fail) => {
      const waiting = { ...request, start, fail };
      if (this.#lanes.get(space)?.push(waiting)) return;
      this.#lanes.set(space, [waiting]);
      const draining: Promise<void> = this.#drain(space).then(() => void this.#draining.delete(draining));
      this.#draining.add(draining);
    });
  }

  /** Resolves when the writes that are queued now have ended. */
  idle(): Promise<unknown> {
    return Promise.all(this.#draining);
  }

  async #drain(space: string): Promise<void> {
    const lane = this.#lanes.get(space) as Waiting[];
    while (lane.length > 0) await this.#commitNext(space, lane);
    this.#lanes.delete(space);
  }

  async #commitNext(space: string, lane: Waiting[]): Promise<void> {
    const answers: ((result: Promise<boolean> | boolean) => void)[] = [];
    let group: Waiting[] | undefined;
    let [size, isCommitting] = [0, false];
    try {
      const commit = await this.database.transaction(async (query) => {
        const commit = await Commit.begin(space, query);
        group = takeGroup(lane);
        size = group.length;
        await commit.fetch(mergeNeeds(group));
        for (const end = performance.now() + MAX_MS; group.length > 0 && performance.now() < end; ) {
          const { start } = group.shift() as Waiting;
          const failure = await new Promise<{ error: unknown } | undefined>((done) =>
            start({
              commit,
              isAlone: size === 1,
              end: (own) =>
                new Promise((answer) => {
                  answers.push(answer);
                  done(own ?? commit.failure);
                }),
            }),
          );
          if (failure) throw failure.error;
        }
        await commit.store();
        isCommitting = true;
        return commit;
      });
      if (commit.version > commit.start) this.onCommit(commit);
      for (const answer of answers) answer(true);
      lane.unshift(...(group ?? []));
    } catch (error) {
      // A COMMIT that gets no answer may have been carried out, so nothing of it can be tried again.
      const mayRetry = size > 1 && isRejection(error, isCommitting);
      for (const answer of answers) answer(mayRetry ? false : Promise.reject(error));
      // With no lock to be had, the database is down for all who wait.
      if (!group) for (const { fail } of lane.splice(0)) fail(error);
      else if (answers.length > 0) lane.unshift(...group);
      else if (mayRetry) lane.unshift(...group.map((each) => ({ ...each, mustBeAlone: true })));
      else for (const { fail } of group) fail(error);
    }
  }
}

/** Whether the database has said that it did not carry out a statement, for another cause than its connection or its state. */
function isRejection(error: unknown, isCommitting: boolean): boolean {
  const { code = '', severity } = Object(error) as { code?: string; severity?: string };
  return severity !== undefined && (isCommitting ? /^(23|40001|40P01|P0)/.test(code) : !/^(08|57)/.test(code));
}

function takeGroup(lane: Waiting[]): Waiting[] {
  const group: Waiting[] = [];
  let [taken, records] = [0, 0];
  for (const waiting of lane) {
    const { needs, mustBeAlone, limit } = waiting;
    records += needs?.records?.length ?? 0;
    if (
      group.length > 0 &&
      (mustBeAlone || group[0]?.mustBeAlone || group.length === MAX_WRITES || records > MAX_RECORDS)
    )
      break;
    taken++;
    if (limit?.error) waiting.fail(limit.error);
    else group.push(waiting);
  }
  lane.splice(0, taken);
  return group;
}

function mergeNeeds(group: Waiting[]): Needs {
  return {
    records: group.flatMap(({ needs }) => needs?.records ?? []),
    outcomes: group.flatMap(({ needs }) => needs?.outcomes ?? []),
    marks: group.flatMap(({ needs }) => needs?.marks ?? []),
  };
}
