import { isDeferredFile } from '../../model/index';
import { notLoaded } from '../../model/internal';
import { HaversackError, untrack } from '../../runtime/index';
import { getOwn, isPlainObject } from '../../runtime/internal';
import { createId, toKey } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import { check, detach, guess, type Intent, type Target } from './check';
import { correctStaged } from './corrections';
import type { Draft } from './draft';
import { filesAddedBy, type LocalEdit } from './edits';
import type { Entry } from './entries';
import { createWithdrawal } from './rebase';
import type { Replica } from './replica';
import { newerData } from './shape';

export interface WriteOptions {
  /** Whether the server must apply the edits together. Otherwise each stands alone there. */
  atomic?: boolean;
  settles?: Settlement;
  /** Gets the write's entries, once it has passed its check. */
  entries?: Entry[];
}

/** What a write does to a conflict, a rejected or a discarded entry, in the same step. */
export interface Settlement {
  /** The entry that leaves the outbox. */
  id: string;
  /** What the write's own entry gets, such as an id that follows from the one that it settles. */
  details?: Partial<Entry>;
  /** What is given up. */
  discarded?: Entry[];
}

interface Staged {
  targets: Target[];
  entries: Entry[];
  settles: Settlement | undefined;
  resolve(): void;
  reject(error: unknown): void;
}

/** Takes a write from the caller to disk: checked, shown at once, and stored with the others of its tick. */
export class Writer {
  readonly #waiting: Staged[] = [];
  /** The last write that had to wait for its check. While there is one, later writes queue behind it. */
  #slow: Promise<unknown> | undefined;
  readonly #prefix = createId();
  #count = 0;

  constructor(readonly replica: Replica) {}

  /** Resolves once all is durable. A failure leaves no trace of any. */
  async write(intents: Intent[], options: WriteOptions = {}): Promise<void> {
    const targets = [...new Set(intents.map(({ target }) => target))];
    for (const target of targets) target.assertWritable();
    this.#recallAltered(intents);
    const mustWait = this.#slow || targets.some(({ opening }) => opening);
    const early = mustWait ? undefined : untrack(() => check(intents));
    if (early && !(early instanceof Promise)) return this.#stage(targets, early, options, () => {});

    for (const intent of intents) detach(intent);
    const staged = Promise.resolve(this.#slow).then(async () => {
      try {
        await Promise.all(targets.map(({ opening }) => opening));
        // Wrapped, so that the next write need not wait for the disk.
        return [this.#stage(targets, await (early ?? check(intents)), options, hide)];
      } catch (error) {
        this.replica.memory.change(hide);
        throw error;
      }
    });
    const slow = staged
      .catch(() => {})
      .then(() => {
        if (this.#slow === slow) this.#slow = undefined;
      });
    this.#slow = slow;
    // Shown once it is queued, so that a write which an effect makes in answer comes after this one.
    const hide = this.preview(intents);
    return (await staged)[0];
  }

  /** Resolves when every write made so far has been stored or has failed. */
  async idle(): Promise<void> {
    await this.#slow;
    await this.replica.inTurn(async () => {});
  }

  /** Shows what the intents are likely to do, unchecked. Call the result inside a change to memory to take that back. */
  preview(intents: Intent[]): () => void {
    const undo: (() => void)[] = [];
    this.replica.memory.change(() => {
      for (const intent of intents) {
        try {
          const record = guess(intent);
          const key = keyOf(intent, record);
          if (key !== undefined) undo.push(intent.target.collection.preview(key, record as Row | undefined));
        } catch {
          // The record may not be loaded yet. If the write is at fault, its check will say so.
        }
      }
    });
    return () => {
      for (const step of undo.splice(0)) step();
    };
  }

  /** A copy that the app has changed in place is now that app's input. If the write fails, reads must not show it. */
  #recallAltered(intents: Intent[]): void {
    const altered = intents.filter((intent) => intent.target.collection.isAltered(keyOf(intent) ?? ''));
    if (altered.length === 0) return;
    this.replica.memory.change(() => {
      for (const intent of altered) intent.target.collection.recall(keyOf(intent) as string);
    });
  }

  #stage(targets: Target[], checked: LocalEdit[], options: WriteOptions, hide: () => void): Promise<void> {
    const { memory } = this.replica;
    if (!options.settles) checked.forEach(assertFilesLoaded);
    const edits = [...memory.rules].reduce((judged, rules) => rules.judge(judged, options), checked);
    const { atomic, settles } = options;
    const groups = atomic ? this.#groupAtomically(edits) : edits.map((edit) => [edit]);
    const entries = groups.map((group): Entry => ({ id: `${this.#prefix}:${++this.#count}`, edits: group }));
    if (atomic) for (const entry of entries) if (entry.edits.length === 1) entry.atomic = true;
    if (entries[0]) Object.assign(entries[0], settles?.details);
    options.entries = entries;
    return new Promise((resolve, reject) => {
      // Queued before anything is announced, so that a write which an effect makes in answer comes after this one.
      if (this.#waiting.push({ targets, entries, settles, resolve, reject }) === 1) {
        void this.replica.inTurn(() => this.#flush());
      }
      memory.change(() => {
        hide();
        for (const entry of entries) memory.stage(entry);
        if (settles) memory.setSettling(settles.id, true);
      });
    });
  }

  /** One entry for the server, and one for each collection that has none. They are stored in one transaction. */
  #groupAtomically(edits: LocalEdit[]): LocalEdit[][] {
    const { collections } = this.replica.state.peek();
    const remoteOf = ({ collection }: LocalEdit): string | null | undefined => collections.get(collection)?.remote;
    if (new Set(edits.map(remoteOf).filter(Boolean)).size > 1) {
      throw new HaversackError(
        'offline/bad-transaction',
        'A transaction cannot span stores that sync with different servers.',
      );
    }
    const groups = new Map<string | undefined, LocalEdit[]>();
    for (const edit of edits) {
      const group = remoteOf(edit) ? undefined : edit.collection;
      if (!groups.has(group)) groups.set(group, []);
      groups.get(group)?.push(edit);
    }
    return [...groups.values()];
  }

  async #flush(): Promise<void> {
    const writes = this.#waiting.splice(0).filter((write) => !this.#refuseIfOutdated(write));
    for (let alone = 0; writes.length > 0; alone--) {
      // A settlement can fail on its own, so it goes alone.
      const end = writes.findIndex(({ settles }) => settles);
      const group = writes.splice(0, alone > 0 ? 1 : end < 0 ? writes.length : end || 1);
      const entries = group.flatMap((write) => write.entries);
      const settles = group[0]?.settles;
      try {
        if (settles) await this.#storeSettlement(settles, entries);
        else if (entries.length > 0) await this.replica.append(entries);
        for (const write of group) write.resolve();
      } catch (error) {
        // A file that does not fit, or cannot be read, fails its own write only.
        if (group.length > 1 && group.some(hasFiles)) {
          alone = group.length + 1;
          writes.unshift(...group);
          continue;
        }
        this.#withdraw(entries, settles);
        for (const write of group) write.reject(error);
      }
    }
  }

  /** A migration may have run since the write was made, and has then missed it. */
  #refuseIfOutdated({ targets, entries, settles, reject }: Staged): boolean {
    const { collections } = this.replica.state.peek();
    for (const { collection, version } of targets) {
      const stored = collections.get(collection.name)?.version ?? version;
      if (stored <= version) continue;
      this.#withdraw(entries, settles);
      reject(newerData(collection.name, stored, version));
      return true;
    }
    return false;
  }

  async #storeSettlement(settlement: Settlement, entries: Entry[]): Promise<void> {
    let isDurable = false;
    try {
      await this.replica.commit(
        (draft) => this.#planSettlement(draft, settlement, entries),
        () => {
          isDurable = true;
        },
      );
    } catch (error) {
      // What is on disk will be sent, so it must not be reported as taken back.
      if (!isDurable) throw error;
    }
  }

  #planSettlement(draft: Draft, { id, discarded = [] }: Settlement, entries: Entry[]): boolean {
    const { memory } = this.replica;
    const problem = memory.storedProblems().find((entry) => entry.id === id);
    if (!problem) throw alreadySettled();
    draft.remove(problem);
    for (const entry of [...entries, ...discarded]) draft.append(entry);
    draft.onStored.push(() => {
      for (const entry of entries) memory.unstage(entry);
      memory.setSettling(id, false);
    });
    return true;
  }

  /** Takes back entries that could not be stored. Later ones stay, no longer resting on them. */
  #withdraw(entries: Entry[], settles: Settlement | undefined): void {
    const { memory } = this.replica;
    memory.change(() => {
      for (const entry of entries) memory.unstage(entry);
      for (const edit of memory.staged.size > 0 ? entries.flatMap(({ edits }) => edits).reverse() : []) {
        correctStaged(memory, edit, createWithdrawal(edit));
      }
      if (settles) memory.setSettling(settles.id, false);
    });
  }
}

/** The device could not send a file whose bytes it lacks, once the record that it came from is gone. */
function assertFilesLoaded(edit: LocalEdit): void {
  for (const file of filesAddedBy(edit).values()) if (isDeferredFile(file)) throw notLoaded(file.name);
}

function hasFiles({ entries }: Staged): boolean {
  return entries.some(({ edits }) => edits.some((edit) => filesAddedBy(edit).size > 0));
}

function keyOf(intent: Intent, record = intent.key ?? intent.record): string | undefined {
  if (intent.key !== undefined) return intent.key;
  return isPlainObject(record) ? toKey(getOwn(record, intent.target.keyField)) : undefined;
}

export function alreadySettled(): HaversackError {
  return new HaversackError(
    'offline/already-settled',
    'This has already been settled, or has changed since it was read.',
  );
}
