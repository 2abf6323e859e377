import { type Addition, add, exceptChanges, leavesOf } from '../../model/internal';
import { HaversackError } from '../../runtime/index';
import { isPlainObject } from '../../runtime/internal';
import { StorageError } from '../errors';
import { snapshot } from '../protocol/attachments';
import type { Row } from '../protocol/messages';
import { incrementsOf, type LocalEdit } from './edits';
import type { Entry } from './entries';

/** The version of a collection's records that the running code expects, and how to bring older ones to it. */
export interface Shape {
  version: number;
  migrate?: (record: Row, fromVersion: number) => unknown;
}

export function newerData(collection: string, stored: number, known: number): StorageError {
  return new StorageError(
    'offline/newer-data',
    `"${collection}" is stored at version ${stored}, and this code knows version ${known}. Reload the page to get the newer app.`,
  );
}

export function upgradeRecord(collection: string, shape: Shape, record: Row, from: number): Row {
  if (from >= shape.version || !shape.migrate) return record;
  try {
    // A copy, since a migration may well change its argument, and the original must survive a failure.
    const migrated = shape.migrate(snapshot(record), from);
    if (isPlainObject(migrated)) return migrated;
    throw new TypeError('It did not return a record.');
  } catch (cause) {
    const message = `Migrating "${collection}" from version ${from} failed, and the stored data is as it was. ${(cause as Error).message}`;
    throw new HaversackError('offline/migration-failed', message, { cause });
  }
}

/** Returns the same entry if none of its edits is behind. */
export function upgradeEntry(entry: Entry, shapeOf: (collection: string) => Shape | undefined): Entry {
  const edits = entry.edits.map((edit) => {
    const shape = shapeOf(edit.collection);
    if (!shape || edit.version >= shape.version) return edit;
    const upgrade = (record?: Row): Row | undefined =>
      record && upgradeRecord(edit.collection, shape, record, edit.version);
    const [before, after] = [upgrade(edit.before), upgrade(edit.after)];
    return { ...edit, version: shape.version, before, after, increments: upgradeIncrements(edit, upgrade) };
  });
  return edits.some((edit, index) => edit !== entry.edits[index]) ? { ...entry, edits, met: undefined } : entry;
}

/** A migration may rename a number or change its unit. Running it with and without the increments shows what they are now. */
function upgradeIncrements(edit: LocalEdit, upgrade: (record: Row) => Row | undefined): Addition[] | undefined {
  const paths = incrementsOf(edit)?.map(({ path }) => path);
  if (!paths || !edit.before || !edit.after) return;
  const without = upgrade(exceptChanges(edit.before, edit.after, paths)) as Row;
  return leavesOf(without, upgrade(edit.after) as Row).flatMap(({ path, base, local }) => {
    const start = base ?? 0;
    return typeof start === 'number' && typeof local === 'number' ? { path, by: add(local, -start) } : [];
  });
}
