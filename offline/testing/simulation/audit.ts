// Compares what people did with what the database logged.
import type { Revision } from './backend';
import { type Shown, shows, type Write } from './journal';
import { changedFields, FIELDS, REFUSED, read } from './plots';

export interface Evidence {
  writes: Write[];
  history: Revision[];
  /** What each device has in `conflicts()` and `rejected()` at the end. */
  shown: Map<string, Shown[]>;
  disputed: Set<string>;
}

/** Describes every broken promise. */
export function audit(evidence: Evidence): string[] {
  return [repeated, lost, overwritten, torn].flatMap((check) => [...check(evidence)]);
}

function describe({ device, key, field, value }: Write): string {
  return field ? `${device}'s ${key}.${field} = ${value}` : `${device}'s deletion of ${key}`;
}

/** The revisions that gave a field the write's value or, for a deletion, that deleted the record. */
function effectsOf({ key, field, value }: Write, history: Revision[]): Revision[] {
  return history.filter(
    ({ before, after, ...revision }) =>
      revision.key === key && (field ? read(after, field) === value && read(before, field) !== value : !after),
  );
}

/** A value may come back only as often as a person wrote it again, as by keeping their side of a conflict. */
function* repeated({ writes, history }: Evidence): Generator<string> {
  for (const write of writes) {
    const asked = writes.filter(({ key, value }) => key === write.key && value === write.value).length;
    const applied = effectsOf(write, history).length;
    if (applied > asked) yield `Applied more than once: ${describe(write)}`;
    if (applied > 0 && write.value?.startsWith(REFUSED)) yield `Applied though invalid: ${describe(write)}`;
  }
}

function* lost(evidence: Evidence): Generator<string> {
  const { writes, shown, disputed } = evidence;
  for (const [at, write] of writes.entries()) {
    const { device, key, field, value } = write;
    if (write.isSettled || isApplied(write, evidence) || shown.get(device)?.some((each) => shows(each, write)))
      continue;
    // An edit in conflict gives way to its own device's next word on the matter. One that never arrived may not.
    const mark = value ? JSON.stringify(value) : `"key":"${key}","version":1,"op":"delete"`;
    const isSuperseded = writes
      .slice(at + 1)
      .some((next) => next.device === device && next.key === key && (!field || !next.field || next.field === field));
    if (!isSuperseded || ![...disputed].some((edit) => edit.includes(mark))) yield `Lost: ${describe(write)}`;
  }
}

function isApplied(write: Write, { history, disputed }: Evidence): boolean {
  if (write.field) return effectsOf(write, history).length > 0;
  const values = FIELDS.flatMap((field) => read(write.saw, field) ?? []);
  if (values.some((value) => isInFailedCreation(value, disputed))) return true;
  // Two devices may delete one record, so it is enough that the record went after the person's copy was written.
  const revisions = history.filter(({ key }) => key === write.key);
  const seen = revisions.findIndex(({ after }) => values.some((value) => JSON.stringify(after ?? {}).includes(value)));
  return seen >= 0 && revisions.slice(seen).some(({ after }) => !after);
}

/** After such a creation, a deletion has nothing to delete, and an update creates the record as the person saw it. */
function isInFailedCreation(value: string, disputed: Set<string>): boolean {
  return [...disputed].some((edit) => edit.includes('"op":"create"') && edit.includes(`"${value}"`));
}

/** Nobody's value is replaced by someone who never saw it. */
function* overwritten({ writes, history }: Evidence): Generator<string> {
  for (const { key, before, after } of history) {
    for (const field of changedFields(before, after)) {
      const [old, value] = [read(before, field), read(after, field)];
      const own = writes.filter((write) => write.key === key);
      const authors = own.filter((write) => write.value === value).map(({ device }) => device);
      const knew = (write: Write) => write.value === old || read(write.saw, field) === old;
      if (authors.length === 0) yield `Written by nobody: ${key}.${field} = ${value}`;
      else if (old && !own.some((write) => authors.includes(write.device) && knew(write)))
        yield `Overwritten unseen: ${key}.${field} = ${old}, by ${value}`;
    }
  }
}

/** A transaction's updates stand or fall together, unless a person took one up again. */
function* torn(evidence: Evidence): Generator<string> {
  const { writes, history, disputed } = evidence;
  const updates = writes.filter(({ transaction, field, saw }) => transaction !== undefined && field && saw);
  for (const write of updates) {
    const isOnlyWrite = writes.every((other) => other === write || other.value !== write.value);
    const isCarried = isInFailedCreation(write.value as string, disputed);
    if (!isOnlyWrite || isCarried || !effectsOf(write, history).some(({ before }) => before)) continue;
    for (const other of writes) {
      if (other.transaction === write.transaction && !isApplied(other, evidence))
        yield `Half a transaction: ${describe(write)} without ${describe(other)}`;
    }
  }
}
