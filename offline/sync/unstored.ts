import { isDeferredFile } from '../../model/index';
import { filesAwaited } from '../device/arrivals';
import type { References } from '../device/dependencies';
import type { Draft } from '../device/draft';
import type { Entry, Wait } from '../device/entries';
import { deleteDelivered, evictDelivered, urgeCollection } from '../device/eviction';
import type { Replica } from '../device/replica';
import { decodeWithFiles, encodeWithFiles, filesIn } from '../protocol/attachments';
import type { Outcome } from '../protocol/messages';
import type { Exchange } from './exchange';
import { isDiskFull } from './failures';
import { planOutcomes } from './outcomes';

export interface Answer {
  exchange: Exchange;
  answered: [Entry, Outcome][];
  references: References | undefined;
}

const NO_ROOM: Wait = {
  code: 'offline/storage-full',
  message: 'The server has answered, and the device has no room to store that. Free some space.',
};

/** Stores the server's answers in order. On a full disk it keeps them in memory, so that the sending goes on, and makes room. */
export class Unstored {
  /** Why some are left. */
  error: Error | undefined;
  /** From a full disk until the queue is empty, the files that reach the server leave the device. */
  isShortOfRoom = false;
  #answers: Answer[] = [];
  /** By id, whether the server took the entry just as it was. */
  readonly #isTaken = new Map<string, boolean>();
  readonly #deleted = new Set<string>();

  constructor(readonly replica: Replica) {}

  get mark(): string | undefined {
    return this.#answers.at(-1)?.exchange.history.mark;
  }

  has({ id }: Entry): boolean {
    return this.#isTaken.has(id);
  }

  /** Whether an entry is answered, in a way that changes nothing for those after it. */
  isSettled({ id }: Entry): boolean {
    return this.#isTaken.get(id) === true;
  }

  waitOf(entry: Entry): Wait | undefined {
    return this.has(entry) ? NO_ROOM : undefined;
  }

  /** Resolves to false if the answer has come too late to be stored, so that its entries must be sent again. */
  async add(answer: Answer): Promise<boolean> {
    this.#answers.push(answer);
    for (const [entry, outcome] of answer.answered) this.#isTaken.set(entry.id, this.#isTakenAsItWas(entry, outcome));
    return this.flush();
  }

  async flush(): Promise<boolean> {
    const { replica } = this;
    const steps = [evictDelivered, deleteDelivered];
    for (let step = this.isShortOfRoom ? steps.shift() : undefined; this.#answers[0]; step = undefined) {
      try {
        if (step) await this.#makeRoom(step);
        if (!(await this.#storeFirst())) return this.#clear(false);
      } catch (error) {
        if (!isDiskFull(error)) {
          this.#clear(false);
          throw error;
        }
        this.error = error as Error;
        this.isShortOfRoom = true;
        const next = steps.shift();
        if (next) await this.#makeRoom(next).catch(() => {});
        else {
          urgeCollection();
          // What has left the outbox comes back with a pull.
          return [...replica.memory.stored()].some((entry) => this.has(entry)) || this.#clear(true);
        }
      }
    }
    return this.#clear(true);
  }

  async #makeRoom(step: typeof evictDelivered): Promise<void> {
    const delivered = this.#answers
      .flatMap(({ answered }) => answered.map(([entry]) => entry))
      .filter((entry) => this.isSettled(entry));
    if (step === deleteDelivered) for (const { id } of delivered) this.#deleted.add(id);
    await this.replica.inTurn(() => step(this.replica, delivered));
    const { files } = this.replica.packer;
    // The answers must let go of the evicted files too.
    for (const answer of this.#answers) {
      if ([...filesIn(answer.answered)].some(([id, file]) => !isDeferredFile(file) && !files.get(id)))
        answer.answered = decodeWithFiles(encodeWithFiles(answer.answered), (ref) =>
          files.open(ref),
        ) as Answer['answered'];
    }
  }

  async #storeFirst(): Promise<boolean> {
    const [first, ...later] = this.#answers as [Answer, ...Answer[]];
    if (!(await first.exchange.store((draft) => this.#plan(draft, first)))) return false;
    for (const [{ id }] of first.answered) this.#isTaken.delete(id);
    for (const { exchange } of later) exchange.follow(first.exchange);
    this.#answers = later;
    return true;
  }

  #plan(draft: Draft, { exchange, answered, references }: Answer): boolean {
    const { mark } = exchange.history;
    const current = new Map<string, Entry | undefined>(answered.map(([{ id }]) => [id, undefined]));
    let missing = current.size;
    for (const entry of draft.memory.stored()) {
      if (!entry.problem && current.has(entry.id) && current.set(entry.id, entry) && --missing === 0) break;
    }
    const gone = answered.filter(([{ id }]) => !current.get(id));
    if (gone.some(([{ id }]) => !this.#deleted.has(id))) return false;
    for (const [{ edits }, outcome] of gone) {
      edits.forEach(({ collection, version, key }, index) => {
        const record = 'results' in outcome ? outcome.results[index]?.record : undefined;
        if (record !== undefined && filesAwaited(draft.packer.files, record).length === 0)
          draft.addSegments(collection, version, [[key, record]], { mark });
      });
    }
    const present = answered.flatMap(([{ id }, outcome]): [Entry, Outcome][] => {
      const entry = current.get(id);
      return entry ? [[entry, outcome]] : [];
    });
    planOutcomes(draft, present, references, mark);
    return true;
  }

  #isTakenAsItWas(entry: Entry, outcome: Outcome): boolean {
    if ('refusal' in outcome || entry.waits) return false;
    return outcome.results.every(({ conflicts, adjusted, unknown, dropped, assignedKey }, index) => {
      if (conflicts?.length || unknown?.length || dropped?.length || assignedKey !== undefined) return false;
      const { collection = '', key = '' } = entry.edits[index] ?? {};
      return !adjusted?.length || this.replica.memory.collection(collection).queued.get(key)?.at(-1)?.id === entry.id;
    });
  }

  #clear<T>(result: T): T {
    this.#answers = [];
    this.#isTaken.clear();
    this.#deleted.clear();
    this.error = undefined;
    return result;
  }
}
