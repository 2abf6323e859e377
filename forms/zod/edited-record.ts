// The loaded record with the person's edits, and nothing else that parsing has changed.
import { everyChildOf, type GroupShape, isGroup, objectOf } from '../../model/internal';
import { deepEqual, getOwn, isPlainObject, setOwn } from '../../runtime/internal';
import type { FormNode } from '../node-types';
import { pieceOf } from './loaded';
import { schemaOf, type Values } from './plan';
import { isComplete, mayLack } from './values';

/** Gives a part's value from the schema's output for it. */
type Lay = (output: unknown) => unknown;

const asParsed: Lay = (output) => output;

/** Notes what is edited now, so that what is typed while the schema is still parsing changes nothing. */
export function planRecord(node: FormNode, record: unknown): Lay {
  const [shape, stored] = [schemaOf(node).shape(), pieceOf(node, record)];
  const { parent } = node;
  // A new row, or a few starting values, are no record to go by.
  const isKnown = parent ? stored !== undefined || !parent.createRow : isComplete(shape as GroupShape, stored);
  if (!node.dirty() && isKnown) return () => stored;
  // After the app's own function, nothing says which part of the output came from which.
  const converts = shape.layers.some((layer) => layer.converts && !layer.isPreprocess);
  if (isGroup(shape) && isPlainObject(stored))
    return converts
      ? (output) => (isPlainObject(output) ? { ...stored, ...output } : output)
      : planFields(node, shape, stored, record);
  if (shape.type === 'other' && !converts) {
    const sides = { stored, before: node.baseline(), after: node.value() };
    return (output) => layValue(sides, output);
  }
  if (shape.type !== 'array' || converts || !Array.isArray(stored)) return asParsed;
  const rows = [...node.children().values()].map((row) => planRecord(row, record));
  return (output) =>
    Array.isArray(output) && output.length === rows.length ? rows.map((lay, at) => lay(output[at])) : output;
}

function planFields(node: FormNode, shape: GroupShape, stored: Values, record: unknown): Lay {
  const [shown, wasShown] = [node.children(), node.baselineChildren?.() ?? node.children()];
  const plans = new Map<string, Lay>();
  const object = objectOf(shape, node.value());
  // Another branch is another object, which has only the keys that no branch names from the first.
  if (object !== objectOf(shape, node.baseline())) for (const [key] of everyChildOf(shape)) plans.set(key, asParsed);
  for (const key of wasShown.keys()) if (!shown.has(key)) plans.set(key, asParsed);
  for (const [key, child] of shown) {
    const isMissing = getOwn(stored, key) === undefined && !mayLack(schemaOf(child).shape());
    if (isMissing || schemaOf(child).override.compute) plans.set(key, asParsed);
    else if (wasShown.get(key) !== child && (plans.has(key) || getOwn(stored, key) === undefined))
      plans.set(key, asParsed);
    else if (child.dirty() || (plans.has(key) && getOwn(stored, key) !== undefined))
      plans.set(key, planRecord(child, record));
  }
  return (output) => {
    if (!isPlainObject(output)) return output;
    const edited = { ...stored };
    for (const [key, lay] of plans) {
      const value = lay(getOwn(output, key));
      if (value === undefined) delete edited[key];
      else setOwn(edited, key, value);
    }
    return edited;
  };
}

/** The same inside one field's value, such as a record or a tuple, which has no part for each piece. */
function layValue({ stored, before, after }: Record<'stored' | 'before' | 'after', unknown>, output: unknown): unknown {
  if (stored !== undefined && deepEqual(before, after)) return stored;
  const at = (value: unknown, key: string): unknown =>
    typeof value === 'object' && value ? getOwn(value as Values, key) : undefined;
  const piece = (key: string): unknown =>
    layValue(
      { stored: at(stored, key), before: at(before, key), after: at(after, key) },
      at(output, key) ?? at(after, key),
    );
  if (Array.isArray(after) && Array.isArray(output) && after.length === output.length)
    return after.map((_, index) => piece(`${index}`));
  if (!isPlainObject(after) || !isPlainObject(output)) return output;
  // What is new gets its defaults.
  const added = isPlainObject(stored) ? [] : Object.entries(output);
  return Object.fromEntries([...added, ...Object.keys(after).map((key) => [key, piece(key)])]);
}
