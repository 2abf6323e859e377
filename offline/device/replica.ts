import { type Signal, signal } from '../../runtime/index';
import type { Row } from '../protocol/messages';
import { Draft, type RecordList } from './draft';
import { filesAddedBy } from './edits';
import { type Entry, fromStored, type StoredEntry, toStored } from './entries';
import { Files } from './files';
import { REMEMBERED_CHANGES, type Step } from './history';
import type { CollectionState, Packed, Segment, State } from './layout';
import { Memory } from './memory';
import { Packer } from './packing';
import { type Shape, upgradeEntry, upgradeRecord } from './shape';
import { type Reading, readState, Storage, type Writing } from './storage';

interface Loaded {
  shape: Shape;
  /** The revision up to which its segments are in memory, or -1. */
  revision: number;
}

interface Segments {
  name: string;
  /** Whether these are all of them, rather than the new ones. */
  whole: boolean;
  values: Segment[];
}

/**
 * Keeps a tab's memory in step with the database that all tabs share. Storage is the truth: apart from its own
 * appends, a tab learns of every change, its own included, by reading it back.
 */
export class Replica {
  readonly memory = new Memory();
  readonly packer: Packer;
  readonly storage: Storage;
  readonly state: Signal<State> = signal<State>({ id: '', revision: -1, collections: new Map(), remotes: new Map() });
  /** The collections whose records are kept in memory. */
  readonly loaded = new Map<string, Loaded>();
  /** Every outbox row up to this key has been read. */
  #readUpTo = 0;
  /** What is to be done to memory for changes that are stored and not yet read back. */
  readonly #onRead: (() => void)[] = [];
  #tail: Promise<unknown> = Promise.resolve();

  /** `onChange` is called after this tab has stored something, and told if that gives a sync nothing to do. */
  constructor(
    name: string,
    readonly onChange: (isQuiet?: boolean) => void,
  ) {
    this.storage = new Storage(name);
    this.packer = new Packer(new Files(this.storage));
  }

  /** Runs `task` after those before it. Everything that touches storage takes its turn here. */
  inTurn<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#tail.then(task);
    this.#tail = result.catch(() => {});
    return result;
  }

  shapeOf = (collection: string): Shape | undefined => this.loaded.get(collection)?.shape;

  /** Stores staged entries with one transaction and no read. Call it in turn. */
  async append(entries: Entry[]): Promise<void> {
    const rows = this.packer.pack(entries, toStored);
    const values = rows.map(([packed]) => packed);
    const hasFiles = values.some(({ files }) => files.length > 0);
    const { files } = this.packer;
    for (const edit of hasFiles ? entries.flatMap(({ edits }) => edits) : [])
      for (const file of filesAddedBy(edit).values()) files.offer(file, true);
    const add = async (tx: Writing): Promise<number[]> => {
      if (hasFiles) await files.saveMentioned(tx, values);
      const added = values.map((packed) => tx.objectStore('outbox').add(packed));
      // Saves the round trip in which the browser would wait to see whether more requests follow.
      tx.commit?.();
      return Promise.all(added);
    };
    const keys = await (hasFiles
      ? files.storing(() => this.storage.write(add, ['outbox', 'files']))
      : this.storage.write(add, ['outbox']));
    rows.forEach(([, stored], index) => void this.memory.markStored(keys[index] as number, stored));
    this.onChange();
  }

  /**
   * Plans a change against the latest data and stores it, planning again if another tab got in between. `plan`
   * returns false if there is nothing to do. Call it in turn.
   * @param onDurable is called once the change is on disk. Reading it back, which comes after, can still fail.
   */
  async commit(plan: (draft: Draft) => boolean, onDurable?: () => void): Promise<boolean> {
    for (;;) {
      await this.catchUp();
      const draft = new Draft(this.state.peek(), this.memory, this.packer);
      if (!plan(draft)) return false;
      if (!(await this.packer.files.storing(() => this.storage.write((tx) => draft.store(tx))))) continue;
      for (const step of draft.onStored) this.#onRead.push(step);
      onDurable?.();
      await this.catchUp().finally(() => this.onChange(draft.isQuiet));
      return true;
    }
  }

  /**
   * Reads what has been stored since the last time, and applies it as one batch. Call it in turn.
   * @param anew entries to read again, with the others of their rows
   */
  async catchUp(anew: readonly Entry[] = []): Promise<void> {
    const { memory, packer } = this;
    const ids = new Set(anew.map(({ id }) => id));
    const stale = anew.length > 0 ? [...memory.rows].filter(([, row]) => row.some(({ id }) => ids.has(id))) : [];
    const { state, keys, whole, rows, segments, files } = await this.storage.read(async (tx) => {
      const state = await readState(tx);
      // Without a new revision, rows can only have been added.
      const whole = state.revision !== this.state.peek().revision || stale.length > 0;
      const outbox = tx.objectStore('outbox');
      const keys = await outbox.getAllKeys(whole ? undefined : IDBKeyRange.lowerBound(this.#readUpTo, true));
      const unread = keys.filter((key) => !memory.rows.has(key) || stale.some(([row]) => row === key));
      const [values, segments] = await Promise.all([
        Promise.all(unread.map((key) => outbox.get(key) as Promise<Packed>)),
        this.#readSegments(tx, state),
      ]);
      const eager = segments.filter(({ name }) => state.collections.get(name)?.budget === undefined);
      const files = await packer.files.load(tx, [...values, ...eager.flatMap((each) => each.values)]);
      return {
        state,
        keys,
        whole,
        segments,
        files,
        rows: unread.map((key, index) => [key, values[index] as Packed] as const),
      };
    });

    // Whatever can fail comes before the first change to memory.
    const added = rows.map(([key, packed]) => {
      return [
        key,
        packer.unpack<StoredEntry>(packed, files).map((entry) => upgradeEntry(fromStored(entry), this.shapeOf)),
      ] as const;
    });
    const confirmations = segments.map((each) => this.#unpackSegments(each, files));
    memory.change(() => {
      for (const [name, { shape }] of this.loaded) {
        if ((state.collections.get(name)?.version ?? 0) > shape.version) memory.collection(name).hold();
      }
      for (const confirm of confirmations) confirm();
      for (const [row, entries] of stale) {
        for (const { collection, key } of entries.flatMap(({ edits }) => edits))
          memory.collection(collection).release(key);
        memory.removeRow(row);
      }
      const present = new Set(keys);
      if (whole) for (const key of memory.rows.keys()) if (!present.has(key)) memory.removeRow(key);
      for (const [key, entries] of added) memory.addRow(key, entries);
      for (const { name } of segments) Object.assign(this.loaded.get(name) ?? {}, { revision: state.revision });
      this.#readUpTo = Math.max(this.#readUpTo, keys.at(-1) ?? 0);
      if (whole) this.state.set(state);
      for (const step of this.#onRead.splice(0)) step();
    });
  }

  #readSegments(tx: Reading, state: State): Promise<Segments[]> {
    const behind = [...this.loaded].filter(([name, { shape, revision }]) => {
      const info = state.collections.get(name);
      // Newer records are not for this code to show.
      return info && revision < state.revision && info.version <= shape.version;
    });
    return Promise.all(
      behind.map(async ([name, { revision }]) => {
        const { droppedAt, compacted } = state.collections.get(name) as CollectionState;
        const known = compacted && revision === droppedAt - 1 && revision >= 0 ? droppedAt : revision;
        const whole = known < droppedAt;
        const range = IDBKeyRange.bound([name, whole ? 0 : known + 1], [name, Number.POSITIVE_INFINITY]);
        return { name, whole, values: await tx.objectStore('segments').getAll(range) };
      }),
    );
  }

  /** Returns the function that puts the segments' records in memory. */
  #unpackSegments({ name, whole, values }: Segments, files: Map<string, BlobPart | undefined>): () => void {
    const shape = this.shapeOf(name);
    const collection = this.memory.collection(name);
    const records = new Map<string, Row | null>();
    const steps = values.map((segment): Partial<Step> => {
      const list = this.packer.unpack<RecordList[number]>(segment, files);
      const changes: Step['changes'] | undefined = list.length > REMEMBERED_CHANGES ? undefined : [];
      for (const [key, stored] of list) {
        const record = stored && shape ? upgradeRecord(name, shape, stored, segment.version) : null;
        changes?.push([
          key,
          (whole || records.has(key) ? records : collection.confirmed).get(key) ?? undefined,
          record,
        ]);
        if (record || !whole) records.set(key, record);
        else records.delete(key);
      }
      return { mark: segment.mark, restores: segment.restores, added: segment.added, changes };
    });
    return () => {
      if (!shape) return;
      if (whole) collection.history.reset(undefined);
      for (const { mark, restores, added, changes } of steps) {
        if (changes) collection.history.add({ mark, restores, added, changes });
        else collection.history.reset(mark);
      }
      for (const [from, to] of values.flatMap(({ moved }) => moved ?? [])) collection.aliases.set(from, to);
      if (whole) collection.confirmAll(records as Map<string, Row>);
      else for (const [key, record] of records) collection.confirm(key, record);
    };
  }
}
