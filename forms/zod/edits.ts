// A person's edits as plain data: what a draft holds.
import { isDeferredFile } from '../../model/index';
import { namesPassword } from '../../model/internal';
import { isPlainObject } from '../../runtime/internal';
import { subtree } from '../node';
import type { Built, Entry, FormNode } from '../node-types';
import { describeNode, schemaOf } from './plan';
import { type Lineage, lineageOf, noteRestored } from './restored-rows';

/** Within a row, `was` is the field's baseline, which tells an edit from what the record held. */
export type Edits =
  | { entry: Entry; was?: Entry }
  | ({ rows: (Edits | undefined)[] } & Lineage)
  | { fields: [key: string, edits: Edits][] };

/** By group, the restored edits of fields that it does not show, as it may not until its record is loaded. */
const unplaced = /* @__PURE__ */ new WeakMap<FormNode, Map<string, unknown>>();

/**
 * What differs from the baseline, and the `pinned` parts even if they do not. With `whole`, all that there is.
 * Passwords are left out, and so are files unless the storage `keepsFiles`. A file that is not loaded is left out too:
 * it is the record's, and comes back with that.
 */
export function readEdits(
  node: FormNode,
  how: { pinned: ReadonlySet<FormNode>; keepsFiles: boolean },
  whole = false,
): Edits | undefined {
  const { pinned, keepsFiles } = how;
  if (!whole && !node.dirty() && !pinned.has(node)) return;
  const children = [...node.children()];
  // Rows are kept whole, so that they can be shown before their record is loaded.
  if (node.createRow) return { rows: children.map(([, row]) => readEdits(row, how, true)), ...lineageOf(node) };
  if (!node.state) {
    const fields = new Map(unplaced.get(node) as Map<string, Edits> | undefined);
    let needsBranch = false;
    for (const [key, child] of children) {
      const edits = readEdits(child, how, whole);
      if (edits) fields.set(key, edits);
      if (edits && schemaOf(child).isOfBranch) needsBranch = true;
    }
    // An edit that only some branches have means nothing without the choice of its branch.
    for (const [key, child] of needsBranch ? children : [])
      if (schemaOf(child).isTag && !fields.has(key)) fields.set(key, { entry: { value: child.value() } });
    return fields.size > 0 ? { fields: [...fields] } : undefined;
  }
  const { value, text, error, type, parts } = node.state.current() as Entry;
  const isFile = type === 'file' || value instanceof Blob || describeNode(node).type === 'file';
  if (type === 'password' || (isFile && !keepsFiles) || isDeferredFile(value) || isLeftOut(node)) return;
  return {
    entry: { value, text, error, ...(parts ? { parts } : undefined) },
    ...(whole && { was: { value: node.baseline() } }),
  };
}

function isLeftOut(node: FormNode): boolean {
  const { key, type, widget, autocomplete = '' } = describeNode(node);
  if (schemaOf(node).override.compute) return true;
  if (widget === 'password' || /password|cc-(number|csc)|one-time/.test(autocomplete)) return true;
  // A name counts whatever the widget or the kind, and a row goes by the name of its list.
  return (type !== 'boolean' && namesPassword(key)) || (node.parent?.createRow !== undefined && isLeftOut(node.parent));
}

/**
 * Makes stored edits again, passing over any that no longer fit the form and any part that has been edited meanwhile.
 * Returns the fields that were set to what their baseline already was, which `load` would not take for edits, and the
 * groups that hold edits for fields which they do not show yet.
 */
export function applyEdits(node: FormNode, edits: unknown): FormNode[] {
  if (!isPlainObject(edits) || (node.state && node.dirty())) return [];
  const { entry, was, rows, sources, arranged, fields } = edits;
  if (node.createRow && Array.isArray(rows)) {
    const made = rows.map(() => node.createRow?.() as Built);
    node.state?.edit(made);
    made.forEach((row, index) => void applyEdits(row.node, rows[index]));
    if (Array.isArray(sources)) noteRestored(node, { sources, arranged: arranged === true });
  } else if (node.state && !node.createRow && isPlainObject(entry)) {
    if (isPlainObject(was)) node.load(was.value);
    node.state.edit(entry);
  } else if (!node.state && Array.isArray(fields)) return applyFields(node, new Map(fields));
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
  const { fields } = group.part as { fields: object };
  const left = new Map([...waiting].filter(([key]) => Object.hasOwn(fields, key)));
  unplaced.set(group, left);
  return left.size > 0 ? [...unmarked, group] : unmarked;
}

/** Makes the edits of the fields that have come to be shown, and returns what `applyEdits` does. */
export function applyUnplaced(root: FormNode): FormNode[] {
  return subtree(root).flatMap((node) => {
    const left = unplaced.get(node);
    return left?.size ? applyFields(node, left) : [];
  });
}

export function forgetUnplaced(node: FormNode): void {
  unplaced.delete(node);
  for (const child of node.everyChild?.() ?? node.children().values()) forgetUnplaced(child);
}
