// The edits of different records that a model's rules keep in order.
import { claimsOf, keysAt } from '../../../model/internal';
import { addressOf, type LocalEdit } from '../../device/edits';
import type { Row } from '../../protocol/messages';
import type { Table } from '../table';

const tie = (...parts: unknown[]): string => JSON.stringify(parts);

/** What later edits may wait for in this one. */
export function tiesFrom(table: Table, { before, after }: LocalEdit): string[] {
  const ties = claimsBrought(table, after, before);
  const records = [before, after];
  // A parent that is handed over takes the record out of the user's scope.
  for (const path of table.scopedBy)
    for (const parent of parentsOn(table, records, path)) ties.push(tie('edit', parent));
  for (const parent of doomedWith(table, records)) ties.push(tie('delete', parent));
  for (const { name, model } of after ? [] : reachedByDeleting(table))
    ties.push(tie('claim', name), ...model.references.map(({ to }) => tie('delete from', to)));
  return ties;
}

/** What this edit waits for in earlier ones. */
export function tiesTo(table: Table, edit: LocalEdit): string[] {
  const claims = claimsBrought(table, edit.before, edit.after);
  const ties = [...claims, tie('edit', addressOf(edit))];
  if (claims.length > 0) ties.push(tie('claim', table.name));
  if (edit.after) return ties;
  const emptied = [table, ...reachedByDeleting(table)].map(({ name }) => tie('delete from', name));
  return [...ties, tie('delete', addressOf(edit)), ...emptied];
}

/** The addresses of the records whose deletion would cascade through a key that an update takes out. */
export function sparedFrom(table: Table, { before, after }: LocalEdit): string[] {
  const found = new Set<string>();
  for (const { field, to, onDelete } of before && after ? table.model.references : []) {
    if (onDelete !== 'cascade') continue;
    const [parents, kept] = [table.other(to), keysIn([after], field)];
    for (const key of keysIn([before], field)) {
      if (kept.has(key)) continue;
      found.add(addressOf({ collection: to, key }));
      doomedWith(parents, versionsOf(parents, key), found, false);
    }
  }
  return [...found];
}

/** The unique values that `to` has and `from` lacks. */
function claimsBrought({ name, model }: Table, from: Row | undefined, to: Row | undefined): string[] {
  return model.unique.flatMap((fields) => {
    const [had, has] = [from, to].map((record) =>
      claimsOf(record, fields).map(({ terms }) => tie('claim', name, fields, terms)),
    ) as [string[], string[]];
    return has.filter((claim) => !had.includes(claim));
  });
}

/** A record as the server has it and as each queued edit leaves it, also if a deletion hides it on the device. */
function versionsOf(table: Table, key: string): (Row | undefined)[] {
  return [table.records.confirmed.get(key), ...table.editsOf(key).map(([, { after }]) => after)];
}

function keysIn(records: (Row | undefined)[], field: string): Set<string> {
  return new Set(records.flatMap((record) => keysAt(record, field).map(({ key }) => key)));
}

/** The addresses of the records that a name such as `job.site.crew` goes through. */
function* parentsOn(table: Table, records: (Row | undefined)[], path: string): Generator<string> {
  const reference = table.model.references.find(({ field }) => path.startsWith(`${field}.`));
  if (!reference) return;
  const [parents, rest] = [table.other(reference.to), path.slice(reference.field.length + 1)];
  for (const key of keysIn(records, reference.field)) {
    yield addressOf({ collection: parents.name, key });
    if (rest.includes('.')) yield* parentsOn(parents, versionsOf(parents, key), rest);
  }
}

/** The addresses of the records that these refer to, and of those whose deletion would cascade to them. */
function doomedWith(
  table: Table,
  records: (Row | undefined)[],
  found = new Set<string>(),
  isFirst = true,
): Set<string> {
  for (const { field, to, onDelete } of table.model.references) {
    const parents = table.other(to);
    const cascades = parents.model.references.some((each) => each.onDelete === 'cascade');
    for (const key of isFirst || onDelete === 'cascade' ? keysIn(records, field) : []) {
      const address = addressOf({ collection: to, key });
      if (found.has(address)) continue;
      found.add(address);
      if (cascades) doomedWith(parents, versionsOf(parents, key), found, false);
    }
  }
  return found;
}

/** The collections in which a deletion from this one may change records. */
function reachedByDeleting(table: Table, found = new Set<Table>()): Set<Table> {
  for (const { from, onDelete } of table.model.referrers) {
    const other = table.other(from);
    if (onDelete === 'restrict' || found.has(other)) continue;
    found.add(other);
    reachedByDeleting(other, found);
  }
  return found;
}
