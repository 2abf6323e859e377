import { filesIn, refOf } from '../protocol/attachments';
import type { Row } from '../protocol/messages';
import { type Entry, toStored } from './entries';
import type { CollectionState, Packed, Segment, State } from './layout';
import type { Memory } from './memory';
import type { Packer } from './packing';
import { readState, type Writing } from './storage';

/** How far a row's key rises when it is rewritten: enough for a million rewrites before it reaches the next row. */
const REWRITE_STEP = 2 ** -20;

export type RecordList = [key: string, record: Row | null][];

/** A change to the stored data, planned against one revision and stored whole only if that is still the latest. */
export class Draft {
  readonly state: State;
  /** Run on the staged entries, if the change is stored. */
  readonly onStored: (() => void)[] = [];
  /** Says that the change gives a sync nothing to do. */
  isQuiet = false;
  readonly appended = new Set<Entry>();
  readonly #replaced = new Map<Entry, Entry | undefined>();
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
    if (!this.appended.delete(entry)) this.#replaced.set(entry, undefined);
    if (entry.problem && entry.problem !== 'arriving') this.sweep();
  }

  /** Deletes the attachments that nothing mentions once the change is stored. */
  sweep(): void {
    this.#sweep = true;
  }

  /** Keeps the replies to the requests under way from being stored. They are asked for again. */
  passTurn(remote: string): void {
    const known = this.state.remotes.get(remote);
    this.state.remotes.set(remote, { ...known, turn: (known?.turn ?? 0) + 1 });
  }

  append(entry: Entry): void {
    this.appended.add(entry);
  }

  addSegments(
    collection: string,
    version: number,
    records: RecordList,
    about?: Pick<Segment, 'moved' | 'mark' | 'restores' | 'added'>,
  ): void {
    const info = this.collection(collection);
    let { moved } = about ?? {};
    const pieces = [...this.packer.pack(records)];
    for (const [index, [packed]] of pieces.entries()) {
      const added = index === pieces.length - 1 ? about?.added : undefined;
      this.#segments.push([
        [collection, this.state.revision, this.#segments.length],
        { ...packed, version, restores: info.restores, ...about, moved, added },
      ]);
      moved = undefined;
      info.segments++;
    }
    info.records += records.length;
    for (const [key, record] of info.pinned?.size ? records : [])
      if (info.pinned?.has(key)) info.pinned.set(key, [...filesIn(record).values()].map(refOf));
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
      kept: 0,
      segments: info.segments - segments,
      records: info.records - records,
    });
    this.#dropped.push([collection, revision]);
    this.sweep();
  }

  /** Returns false, having written nothing, if another tab got in first. */
  async store(tx: Writing): Promise<boolean> {
    if ((await readState(tx)).revision !== this.state.revision - 1) return false;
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
    for (const [packed] of this.packer.pack([...this.appended], toStored)) {
      values.push(packed);
      steps.push(() => outbox.add(packed));
    }
    for (const [name, below] of this.#dropped)
      steps.push(() => segments.delete(IDBKeyRange.bound([name], [name, below])));
    for (const [key, segment] of this.#segments) steps.push(() => segments.add(segment, key));
    await Promise.all(steps.map(async (step) => step()));
    await this.packer.files.saveMentioned(tx, values);
    if (this.#sweep) await this.packer.files.sweep(tx);
    return true;
  }
}
