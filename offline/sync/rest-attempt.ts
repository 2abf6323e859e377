import { add, applyChanges, numberAt } from '../../model/internal';
import { toOperation } from '../device/edits';
import { type Merged, merge } from '../protocol/merge';
import { type Edit, hasIncrements, isTransaction, type Mutation, type Row } from '../protocol/messages';
import type { TransportContext } from './transport';

/** A write as it was about to be made: the record that was found, and what the edit made of it. */
interface Write extends Merged {
  found: Row | undefined;
}

interface Note {
  id: string;
  writes: (Write | undefined)[];
}

/** How many mutations that were passed over without an answer keep their notes. */
const MAX_NOTES = 200;

/**
 * A REST API does not remember what it has applied, so the device notes each write before it makes it. When a reply is
 * lost, the note keeps an increment from counting twice, and the device's own change from passing for someone else's.
 */
export class Attempt {
  readonly #writes: Note['writes'];

  static async begin(mutation: Mutation, context: TransportContext, answered: Set<string>): Promise<Attempt> {
    const notes = [((await context.recall?.()) ?? []) as Note[]].flat();
    for (const id of answered) if (!notes.some((note) => note.id === id)) answered.delete(id);
    const others = notes.filter(({ id }) => id !== mutation.id && !answered.has(id)).slice(-MAX_NOTES);
    return new Attempt(mutation, context, notes.find(({ id }) => id === mutation.id)?.writes ?? [], others);
  }

  /** @param earlier the writes of an earlier try, which may or may not have arrived */
  private constructor(
    readonly mutation: Mutation,
    readonly context: TransportContext,
    readonly earlier: Note['writes'],
    readonly others: Note[],
  ) {
    this.#writes = [...earlier];
  }

  /** Another device's notes are out of reach. If it holds the same increment, only an unchanged number shows that it is unsent. */
  mayHaveCounted(index: number, edit: Edit, current: Row | undefined): boolean {
    if (!this.mutation.copied || this.earlier[index] || !current || edit.op === 'delete') return false;
    const made = edit.op === 'create' ? edit.record : applyChanges({}, edit.changes);
    return (edit.increments ?? []).some(
      ({ path, by }) => add(numberAt(current, path) ?? 0, by) !== numberAt(made, path),
    );
  }

  merge(index: number, edit: Edit, current: Row | undefined): Merged {
    const write = this.earlier[index];
    if (!write) return merge(current, edit, isTransaction(this.mutation));
    if (!write.found) return merge(current, toOperation({ after: write.record }));
    // A number that is neither what was found nor what was written may have had the increment or not: a conflict.
    const { record, conflicts } = merge(current, toOperation({ before: write.found, after: write.record }));
    return { record, conflicts: [...write.conflicts, ...conflicts], agreed: write.agreed };
  }

  async note(index: number, edit: Edit, found: Row | undefined, merged: Merged): Promise<void> {
    const adds = hasIncrements(edit);
    // A creation or a deletion that is made twice agrees with itself.
    if (this.earlier[index] || !(adds || edit.op === 'update' || isTransaction(this.mutation))) return;
    this.#writes[index] = { ...merged, found };
    await this.#store().catch((error) => {
      if (adds) throw error;
    });
  }

  /** Call it when the API has said that it did not make the write. */
  async forget(index: number): Promise<void> {
    if (this.#writes[index] === this.earlier[index]) return;
    this.#writes[index] = undefined;
    await this.#store().catch(() => {});
  }

  async #store(): Promise<void> {
    await this.context.remember?.([...this.others, { id: this.mutation.id, writes: this.#writes }] satisfies Note[]);
  }
}
