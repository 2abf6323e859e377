import type { Row } from '../protocol/messages';
import { type Entry, toStored } from './entries';
import type { CollectionState, Packed, Segment, State } from './layout';
import type { Memory } from './memory';
import type { Packer } from './packing';
import type { Writing } from './storage';

/** How far a row's key rises when it is rewritten: enough for a million rewrites before it reaches the next row. */
const REWRITE_STEP = 2 ** -20;

export type RecordList = [key: string, record: Row | null][];

/** A change to the stored data, planned against one revision and stored whole only if that is still the latest. */
export class Draft {
  readonly state: State;
  /** Run on the staged entries, if the change is stored. */
  readonly onStored: (() => void)[] = [];
  readonly #replaced = new Map<Entry, Entry | undefined>();
  readonly #appended = new Set<Entry>();
  readonly #segments: [key: [string, number, number], segment: Segment][] = [];
  readonly #dropped: [collection: string, below: number][] = [];
  #sweep = false;

  constructor(
    base: State,
    readonly memory: Memory,
    readonly packer: Packer,
  ) {
    this.state = structuredClone(base);
    this.state.revision++;
  }

  collection(name: string): CollectionState {
    return this.state.collections.get(name) as CollectionState;
  }

  /** A stored entry as the draft has it so far. */
  latest(entry: Entry): Entry | undefined {
    return this.#replaced.has(entry) ? this.#replaced.get(entry) : entry;
  }

  replace(entry: Entry, next: Entry): void {
    this.#replaced.set(entry, next);
  }

  remove(entry: Entry): void {
    if (!this.#appended.delete(entry)) this.#replaced.set(entry, undefined);
    if (entry.problem) this.#sweep = true;
  }

  append(entry: Entry): void {
    this.#appended.add(entry);
  }

  addSegments(collection: string, version: number, records: RecordList, moved?: Segment['moved']): void {
    const info = this.collection(collection);
    for (const [packed] of this.packer.pack(records)) {
      this.#segments.push([[collection, this.state.revision, this.#segments.length], { ...packed, version, moved }]);
      info.segments++;
    }
    info.records += records.length;
  }

  /** Drops a collection's segments from before `revision`. */
  dropSegments(
    collection: string,
    revision: number,
    counts: { segments: number; records: number },
    compacted: boolean,
  ): void {
    const info = this.collection(collection);
    const { segments, records } = counts;
    Object.assign(info, {
      droppedAt: this.state.revision,
      compacted,
      segments: info.segments - segments,
      records: info.records - records,
    });
    this.#dropped.push([collection, revision]);
    this.#sweep = true;
  }

  /** Returns false, having written nothing, if another tab got in first. */
  async store(tx: Writing): Promise<boolean> {
    if ((await tx.objectStore('state').get(0))?.revision !== this.state.revision - 1) return false;
    const [outbox, segments] = [tx.objectStore('outbox'), tx.objectStore('segments')];
    const values: Packed[] = this.#segments.map(([, segment]) => segment);
    const steps: (() => Promise<unknown>)[] = [() => tx.objectStore('state').put(this.state, 0)];
    for (const row of new Set([...this.#replaced.keys()].map((entry) => this.memory.rowOf(entry) as number))) {
      const entries = (this.memory.rows.get(row) as Entry[]).flatMap((entry) => this.latest(entry) ?? []);
      steps.push(() => outbox.delete(row));
      if (entries.length === 0) continue;
      const packed = this.packer.packWhole(entries.map(toStored));
      values.push(packed);
      steps.push(() => outbox.put(packed, row + REWRITE_STEP));
    }
    for (const [packed] of this.packer.pack([...this.#appended], toStored)) {
      values.push(packed);
      steps.push(() => outbox.add(packed));
    }
    for (const [name, below] of this.#dropped)
      steps.push(() => segments.delete(IDBKeyRange.bound([name], [name, below])));
    for (const [key, segment] of this.#segments) steps.push(() => segments.add(segment, key));
    await Promise.all(steps.map(async (step) => step()));
    await this.packer.saveFiles(tx, values);
    if (this.#sweep) await this.packer.sweepFiles(tx);
    return true;
  }
}
