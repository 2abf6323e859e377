// Refuses a write that the server would, as far as the records on the device tell.
import { claimsOf, DANGLING, describeRestriction, keysAt, TAKEN } from '../../../model/internal';
import { type FieldErrors, HaversackError } from '../../../runtime/index';
import { deepEqual, setOwn } from '../../../runtime/internal';
import { addressOf, type LocalEdit, overlay } from '../../device/edits';
import { InvalidRecordError } from '../../errors';
import type { Row } from '../../protocol/messages';
import { holds, type Table, type Tables } from '../table';
import { type Address, type Consequence, Sketch } from './sketch';

export interface Judgement {
  consequences: Consequence[];
  /** Whether the rules hold only once all the edits are made, as when two records swap a value. */
  needsAll: boolean;
}

/** @param isAtomic says that the server will judge the edits together in any case */
export function judge(tables: Tables, edits: readonly LocalEdit[], isAtomic: boolean): Judgement {
  const sketch = new Sketch((table, key) => table.records.current(key));
  const written = new Map<string, Address>();
  for (const edit of edits) {
    const table = tables.get(edit.collection);
    if (table) written.set(addressOf(edit), { table, key: edit.key });
  }

  /** A device may hold only part of a collection, so most records that it lacks may well exist. */
  function isMissing(table: Table, key: string): boolean {
    if (sketch.get(table, key)) return false;
    const { confirmed, queued } = table.records;
    const isKnown = confirmed.has(key) || queued.has(key) || written.has(addressOf({ collection: table.name, key }));
    return isKnown || table.isLocal || table.isProvisional(key);
  }

  function isTaken({ table, key }: Address, fields: readonly string[], terms: string[]): boolean {
    const sizeOf = (sets: ReadonlySet<string>[]): number => sets.reduce((sum, { size }) => sum + size, 0);
    const fewest = fields
      .map((field, at) => sketch.candidates(table, field, terms[at] as string))
      .reduce((best, sets) => (sizeOf(sets) < sizeOf(best) ? sets : best));
    const hasAll = (record: Row | undefined): boolean =>
      fields.every((field, at) => holds(record, field, terms[at] as string));
    return fewest.some((keys) => [...keys].some((other) => other !== key && hasAll(sketch.get(table, other))));
  }

  /** Only a value that the write brings is held against it. */
  function findErrors(address: Address): FieldErrors | undefined {
    const { table, key } = address;
    const [before, after] = [table.records.current(key), sketch.get(table, key)];
    const { unique, references, generated } = table.model;
    let errors: FieldErrors | undefined;
    const note = (path: string, message: string): void => {
      errors ??= {};
      setOwn(errors, path, [message]);
    };
    for (const fields of unique) {
      if (fields.some((field) => generated.has(field)) && !before) continue;
      const had = claimsOf(before, fields);
      for (const { terms, paths } of claimsOf(after, fields)) {
        if (had.some((claim) => deepEqual(claim.terms, terms)) || !isTaken(address, fields, terms)) continue;
        for (const path of paths) note(path, TAKEN);
      }
    }
    for (const { field, to } of references) {
      for (const { key: parent, path } of keysAt(after, field))
        if (isMissing(table.other(to), parent) && !holds(before, field, parent)) note(path.join('.'), DANGLING);
    }
    return errors;
  }

  let needsAll = false;
  for (const edit of edits) {
    const address = written.get(addressOf(edit));
    if (!address) continue;
    sketch.set(address.table, edit.key, overlay(sketch.get(address.table, edit.key), edit));
    if (!isAtomic && edits.length > 1) needsAll ||= findErrors(address) !== undefined;
  }
  const deleted = [...written.values()].filter(({ table, key }) => !sketch.get(table, key));
  const consequences = sketch.follow(deleted);
  for (const parent of [...deleted, ...consequences.filter(({ after }) => !after)]) {
    for (const reference of parent.table.model.referrers) {
      if (reference.onDelete === 'restrict' && !sketch.referrers(parent, reference).next().done)
        throw new HaversackError('sync/referenced', describeRestriction(reference, parent.key));
    }
  }
  for (const address of written.values()) {
    const errors = findErrors(address);
    if (errors) throw new InvalidRecordError(address.table.name, errors);
  }
  return { consequences, needsAll };
}
