import { mapValues } from '../../model/internal';
import { editedKeys, isSame, type Key, pick, type Row } from '../schema';
import type { Model } from './collection';

/** How a save ended. Unless it is `saved`, nothing was written. */
export type SaveOutcome = { kind: 'saved' } | { kind: 'deleted' } | { kind: 'stale'; current: Row; fields: string[] };

const MAX_ATTEMPTS = 5;

/**
 * Stores what differs between `seen`, the record that the person started from, and `made`. What others have changed
 * meanwhile stays, unless they changed one of the same fields.
 */
export async function saveChanges(model: Model, seen: Row, made: Row): Promise<SaveOutcome> {
  const [base, edited] = [withCurrentKeys(model, seen), withCurrentKeys(model, made)];
  const own = editableIn(model);
  const changed = editedKeys(base, edited).filter((key) => own.includes(key));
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
  const base = withCurrentKeys(model, seen);
  return editableIn(model).every((key) => isSame(base[key], held.record[key])) && held.remove();
}

function editableIn({ fields, generated, isKeyNumbered, keyField }: Model): string[] {
  return fields().flatMap(({ key }) => (generated.includes(key) || (isKeyNumbered && key === keyField) ? [] : key));
}

/** That the server has numbered a record which this one refers to is nobody's edit. */
function withCurrentKeys(model: Model, record: Row): Row {
  return Object.keys(model.options.references ?? {}).reduce((result, field) => {
    const to = model.referenceOf(field);
    return mapValues(result, field.split('.'), (key) => {
      const named = to?.isProvisional(key) && to.source.lookUp(key as Key);
      return to && named ? to.keyOf(named) : key;
    });
  }, record);
}

/** Call it before creating records. A deletion that could still be undone would take one of the same key with it. */
export async function finishDeletions(model: Model): Promise<void> {
  await Promise.all([...model.deletions].map((finish) => finish()));
}
