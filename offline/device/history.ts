import type { Row } from '../protocol/messages';
import type { Segment } from './layout';

/** How many changes to a collection are remembered with the values that they replaced. */
export const REMEMBERED_CHANGES = 200;

/** What one reply of the server changed, and the server's mark at that time. */
export interface Step {
  mark: string | undefined;
  /** How many restores the device had noticed by then. */
  restores: number | undefined;
  added: Segment['added'];
  changes: [key: string, before: Row | undefined, after: Row | null][];
}

/** The last changes to a collection's confirmed records. Compaction keeps them, to tell what a restore has undone. */
export class History {
  readonly steps: Step[] = [];
  /** The mark of the records as they were before the first step. */
  mark: string | undefined;
  #size = 0;

  add(step: Step): void {
    this.steps.push(step);
    this.#size += step.changes.length;
    while (this.#size > REMEMBERED_CHANGES) {
      const { mark, changes } = this.steps.shift() as Step;
      this.mark = mark;
      this.#size -= changes.length;
    }
  }

  /** A record as it was before its last change, if that is remembered. */
  previous(key: string): Row | undefined {
    const isOwn = ([changed]: Step['changes'][number]): boolean => changed === key;
    // A reply gives the record as the whole push leaves it, once for each edit.
    return this.steps.findLast(({ changes }) => changes.some(isOwn))?.changes.find(isOwn)?.[1];
  }

  /** Starts over, after a change too large to remember. */
  reset(mark: string | undefined): void {
    this.steps.length = 0;
    this.mark = mark;
    this.#size = 0;
  }
}
