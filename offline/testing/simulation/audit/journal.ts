import type { Site } from '../sites';
import { type Cells, type Change, cellsOf } from './cells';

/** One thing that a person did. */
export interface Act {
  at: number;
  step: number;
  device: string;
  /** What they typed or removed. `from` is what they saw there. */
  typed: Change[];
  /** What they chose from a list, where it had been typed before. `from` is what they saw it replace. */
  chosen: Change[];
  /** `unsure` until the call returns, and so for good if the tab crashes first. */
  outcome: 'unsure' | 'saved' | 'failed';
}

/**
 * `sent`: something left the device. `reached`: a push of its came to the server. `imported`: it read a rescue file.
 * `calm`: it showed nothing pending and no conflict, and no push of its was on the way.
 */
type Moment = 'sent' | 'reached' | 'imported' | 'calm' | 'restored';

/** What people did and could observe, in order. It knows nothing of outboxes, mutations or merging. */
export class Journal {
  readonly acts: Act[] = [];
  /** Each record as someone who watches the server sees it change. */
  readonly history = new Map<string, { at: number; cells: Cells; by?: string }[]>();
  readonly #moments: { at: number; kind: Moment; device?: string }[] = [];
  #clock = 0;

  act(act: Omit<Act, 'at' | 'outcome'>): Act {
    const noted: Act = { ...act, at: ++this.#clock, outcome: 'unsure' };
    this.acts.push(noted);
    return noted;
  }

  note(kind: Moment, device?: string): void {
    this.#moments.push({ at: ++this.#clock, kind, device });
  }

  /** @param by the device whose push has just been served */
  watch(key: string, site: Site | undefined, by?: string): void {
    if (!this.history.has(key)) this.history.set(key, []);
    this.history.get(key)?.push({ at: ++this.#clock, cells: cellsOf(site), by });
  }

  last(kind: Moment, device: string, before: number): number | undefined {
    return this.#moments.findLast((it) => it.kind === kind && it.device === device && it.at < before)?.at;
  }

  happened(kind: Moment, device: string | undefined, after: number, before = Number.POSITIVE_INFINITY): boolean {
    return this.#moments.some((it) => it.kind === kind && it.device === device && it.at > after && it.at < before);
  }
}
