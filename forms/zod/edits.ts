// A person's edits as plain data: what a draft holds.
import { isPlainObject } from '../../runtime/internal';
import type { Entry } from '../bind';
import type { FormNode } from '../node';
import type { Built } from '../part';
import { describeNode } from './build';

export type Edits = { entry: Entry } | { rows: (Edits | undefined)[] } | { fields: [key: string, edits: Edits][] };

/** What differs from the baseline, or with `whole` all that there is. Passwords and files are left out. */
export function readEdits(node: FormNode, whole = false): Edits | undefined {
  if (!whole && !node.dirty()) return;
  const children = [...node.children()];
  // A position means nothing once the baseline has changed, so rows are kept whole.
  if (node.createRow) return { rows: children.map(([, row]) => readEdits(row, true)) };
  if (!node.state) {
    const fields = children.flatMap(([key, child]): [string, Edits][] => {
      const edits = readEdits(child, whole);
      return edits ? [[key, edits]] : [];
    });
    return fields.length > 0 ? { fields } : undefined;
  }
  const { value, text, error, type } = node.state.current() as Entry;
  const field = describeNode(node);
  const isSecret =
    type === 'password' ||
    field.widget === 'password' ||
    /password|cc-(number|csc)|one-time/.test(field.autocomplete ?? '');
  return isSecret || field.type === 'file' ? undefined : { entry: { value, text, error } };
}

/**
 * Makes stored edits again, passing over any that no longer fit the form and any part that has been edited meanwhile.
 * Returns the fields that were set to what their baseline already was, which `load` would not take for edits.
 */
export function applyEdits(node: FormNode, edits: unknown): FormNode[] {
  if (!isPlainObject(edits) || (node.state && node.dirty())) return [];
  const { entry, rows, fields } = edits;
  if (node.createRow && Array.isArray(rows)) {
    const made = rows.map(() => node.createRow?.() as Built);
    node.state?.edit(made);
    made.forEach((row, index) => void applyEdits(row.node, rows[index]));
  } else if (node.state && !node.createRow && isPlainObject(entry)) node.state.edit(entry);
  else if (!node.state && Array.isArray(fields)) return applyFields(node, new Map(fields));
  else return [];
  return node.dirty() ? [] : [node];
}

function applyFields(group: FormNode, waiting: Map<string, unknown>): FormNode[] {
  const unmarked: FormNode[] = [];
  group.open?.();
  // One edit can show the field of another, so this goes round until nothing more applies.
  for (let before = -1; before !== waiting.size; ) {
    before = waiting.size;
    for (const [key, child] of group.children()) {
      if (waiting.has(key)) unmarked.push(...applyEdits(child, waiting.get(key)));
      waiting.delete(key);
    }
  }
  return unmarked;
}
