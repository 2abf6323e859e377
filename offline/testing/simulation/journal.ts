import type { Conflict, Rejected } from 'haversack/offline';
import { changedFields, type Field, type Plot, read } from './plots';

/** One thing that a person did to a record: set a field, or delete it. */
export interface Write {
  device: string;
  key: string;
  /** Absent for a deletion. */
  field?: Field;
  value?: string;
  /** The record that the person was looking at. */
  saw: Plot | undefined;
  /** Shared by the writes of a transaction. */
  transaction?: number;
  /** Whether the person has dealt with the conflict or the rejection that held it. */
  isSettled?: boolean;
}

/** An edit as `conflicts()` or `rejected()` shows it. */
export interface Shown {
  key: string;
  wanted: Plot | undefined;
}

export function shownIn(problem: Conflict<Plot> | Rejected<Plot>): Shown[] {
  return 'edits' in problem
    ? problem.edits.map(({ key, after }) => ({ key, wanted: after as Plot | undefined }))
    : [{ key: problem.key, wanted: problem.local }];
}

export function shows({ key, wanted }: Shown, write: Write): boolean {
  return key === write.key && (write.field ? read(wanted, write.field) === write.value : !wanted);
}

/** What people did, as they saw it. It knows nothing of outboxes or mutations. */
export class Journal {
  readonly writes: Write[] = [];

  note(device: string, key: string, saw: Plot | undefined, made: Plot | undefined, transaction?: number): void {
    if (saw && !made) this.writes.push({ device, key, saw, transaction });
    for (const field of changedFields(saw, made))
      this.writes.push({ device, key, field, value: read(made, field), saw, transaction });
  }

  /** The writes so far that a conflict or a rejection holds. */
  heldBy(device: string, shown: Shown[]): Write[] {
    return this.writes.filter((write) => write.device === device && shown.some((each) => shows(each, write)));
  }
}
