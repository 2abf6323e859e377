// Replaces the keys that a device made up with those that the records were given, at the paths that the model names.
import { mapValues } from '../../model/internal';
import type { LocalEdit } from '../device/edits';
import type { Row } from '../protocol/messages';
import type { Table, Tables } from './table';

/** A collection's replaced keys, old to new. */
export type Moves = (table: Table) => ReadonlyMap<string, string> | undefined;

export const ALIASES: Moves = ({ records }) => records.aliases;

/** Returns the same record if it has no such key. */
export function rekeyRecord<R extends Row | undefined>(table: Table, record: R, moves: Moves): R {
  const { keyField, references } = table.model;
  const replace = (result: R, field: string, to: Table): R => {
    const moved = moves(to.keyTable);
    if (!moved?.size) return result;
    return mapValues(result, field.split('.'), (value) => {
      const key = typeof value === 'object' ? undefined : moved.get(String(value));
      if (key === undefined) return value;
      return typeof value === 'number' && Number.isFinite(Number(key)) ? Number(key) : key;
    });
  };
  return references.reduce(
    (result, { field, to }) => (field === keyField ? result : replace(result, field, table.other(to))),
    replace(record, keyField, table),
  );
}

/** Returns the same edit if it has no such key. */
export function rekeyEdit(tables: Tables, edit: LocalEdit, moves: Moves): LocalEdit {
  const table = tables.get(edit.collection);
  if (!table) return edit;
  const key = moves(table.keyTable)?.get(edit.key) ?? edit.key;
  const [before, after] = [rekeyRecord(table, edit.before, moves), rekeyRecord(table, edit.after, moves)];
  if (key === edit.key && before === edit.before && after === edit.after) return edit;
  // An item goes by its id in an increment's path, and that id may be a reference.
  const idOf = (part: string): string =>
    table.model.references.reduce(
      (id, { field, to }) => (field.endsWith('.id') && moves(table.other(to).keyTable)?.get(id)) || id,
      part,
    );
  const increments = edit.increments?.map(({ path, by }) => ({ path: path.map(idOf), by }));
  return { ...edit, key, before, after, increments };
}
