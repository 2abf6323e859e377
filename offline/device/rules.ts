import type { Outcome, Row } from '../protocol/messages';
import type { Draft } from './draft';
import type { LocalEdit } from './edits';
import type { Entry } from './entries';

/** Where an open model has its say. An app without one has none of the code behind this. */
export interface Rules {
  covers(collection: string): boolean;
  /** Whether an edit's record refers to that one, before or after. */
  refers(edit: LocalEdit, collection: string, key: string): boolean;
  /** A later edit may not pass an earlier one if its `tiesTo` has one of the other's `tiesFrom`. */
  tiesFrom(edit: LocalEdit): string[];
  tiesTo(edit: LocalEdit): string[];
  /** The addresses of the records whose deletion would cascade to an update's record, but for that update. */
  sparedFrom(edit: LocalEdit): string[];
  /** Whether the server is to see an update by itself, and never in a fold. */
  standsAlone(edit: LocalEdit): boolean;
  /** Whether an edit may name a record by a number, which a restored server may have given to another. */
  usesNumbers(edit: LocalEdit): boolean;
  /** Whether a restore has been noticed, and it is not known yet which numbers that has taken. */
  areNumbersInDoubt(): boolean;
  /** Adds to the draft that ends a collection's fetch after a restore. */
  planRestored(draft: Draft, collection: string, now: ReadonlyMap<string, Row | null>): void;
  /** Gives the edits to store for a write that has passed its schemas, or throws. It may make the write atomic. */
  judge(edits: LocalEdit[], options: { atomic?: boolean }): LocalEdit[];
  /** Called after every change to memory, before that is announced. */
  foresee(): void;
  /** Adds what follows from the server's answers to the draft that stores them. */
  planAnswers(draft: Draft, answered: readonly [Entry, Outcome][], mark: string | undefined): void;
}
