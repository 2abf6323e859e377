import { editedKeys, isSame, pick, type Row } from '../schema';
import type { Model } from './collection';

/** How a save ended. Unless it is `saved`, nothing was written. */
export type SaveOutcome = { kind: 'saved' } | { kind: 'deleted' } | { kind: 'stale'; current: Row; fields: string[] };

const MAX_ATTEMPTS = 5;

/**
 * Stores what differs between `base`, the record that the person started from, and `edited`. What others have changed
 * meanwhile stays, unless they changed one of the same fields.
 */
export async function saveChanges(model: Model, base: Row, edited: Row): Promise<SaveOutcome> {
  const own = new Set(model.fields.map(({ key }) => key));
  const changed = editedKeys(base, edited).filter((key) => own.has(key));
  for (let attempt = 1; changed.length > 0; attempt++) {
    const held = await model.source.hold(model.keyOf(base));
    if (!held) return { kind: 'deleted' };
    const current = held.record;
    const fields = changed.filter((key) => !isSame(current[key], base[key]) && !isSame(current[key], edited[key]));
    if (fields.length > 0) return { kind: 'stale', current, fields };
    if (await held.update(pick(edited, changed))) break;
    if (attempt === MAX_ATTEMPTS) return { kind: 'stale', current, fields: changed };
  }
  return { kind: 'saved' };
}

/** Deletes a record, unless it is no longer what the person saw. */
export async function removeUnchanged(model: Model, seen: Row): Promise<boolean> {
  const held = await model.source.hold(model.keyOf(seen));
  if (!held) return true;
  return model.fields.every(({ key }) => isSame(seen[key], held.record[key])) && held.remove();
}

/** Call it before creating records. A deletion that could still be undone would take one of the same key with it. */
export async function finishDeletions(model: Model): Promise<void> {
  await Promise.all([...model.deletions].map((finish) => finish()));
}
