// The loaded record with the person's edits, and nothing else that parsing has changed.
import {
  carryChanges,
  converts,
  everyChildOf,
  type GroupShape,
  isGroup,
  objectOf,
  pairItems,
  parseInside,
  parsePart,
  type Shape,
  someShape,
} from '../../model/internal';
import { deepEqual, getOwn, isPlainObject, setOwn } from '../../runtime/internal';
import type { FormNode } from '../node-types';
import type { Inputs } from './input';
import { type Loaded, pieceOf } from './loaded';
import { type Override, schemaOf, type Values } from './plan';
import { isComplete, mayLack } from './values';

/** Gives a part's value from the schema's output for it. */
type Lay = (output: unknown) => unknown;

const asParsed: Lay = (output) => output;

interface Source {
  loaded: Loaded;
  /** Absent where the values are laid as they are, without being parsed. */
  inputs?: Inputs;
}

/** Notes what is edited now, so that what is typed while the schema is still parsing changes nothing. */
export function planRecord(node: FormNode, source: Source): Lay {
  const [shape, stored] = [schemaOf(node).shape(), pieceOf(node, source.loaded.stored)];
  const { parent } = node;
  // A new row, or a few starting values, are no record to go by.
  const isKnown = parent ? stored !== undefined || !parent.createRow : isComplete(shape as GroupShape, stored);
  if (!node.dirty() && isKnown && !(parent && showsComputed(node, stored))) return () => stored;
  const { inputs } = source;
  // What a codec stores need not have the parts that it shows.
  if (inputs && shape.layers.some(({ codec }) => codec))
    return (output) =>
      isGroup(shape) && isPlainObject(stored) && isPlainObject(output) ? { ...stored, ...output } : output;
  const lay = planParts(node, shape, stored, source);
  if (!inputs || lay === asParsed || !converts(shape)) return lay;
  // The app's own function may move rows and change fields. What it did is told by what it was given.
  const input = inputs.of(node);
  const keepUntouched = planUntouched(node, shape, stored, source);
  return (output) => {
    const given = parseInside(shape, input);
    return keepUntouched(carryChanges(lay(given), given, output), given, output);
  };
}

function computes({ compute, fields = {}, item }: Override): boolean {
  return Boolean(compute) || [...Object.values(fields), item].some((inner) => inner && computes(inner));
}

/** A computed value may differ from the stored one without any edit, and is saved as it is shown. */
function showsComputed(node: FormNode, stored: unknown): boolean {
  return typeof stored === 'object' && stored !== null && computes(schemaOf(node).override);
}

/** Lays an output that has each part in its place. */
function planParts(node: FormNode, shape: Shape, stored: unknown, source: Source): Lay {
  if (isGroup(shape) && isPlainObject(stored)) return planFields(node, shape, stored, source);
  if (shape.type === 'other') {
    const sides = { stored, before: node.baseline(), after: node.value() };
    const mayMove =
      source.inputs && someShape(shape, (part) => part !== shape && part.type === 'array' && converts(part));
    return (output) => layValue(sides, output, Boolean(mayMove));
  }
  if (shape.type !== 'array' || !Array.isArray(stored)) return asParsed;
  const rows = [...node.children().values()].map((row) => planRecord(row, source));
  return (output) =>
    Array.isArray(output) && output.length === rows.length ? rows.map((lay, at) => lay(output[at])) : output;
}

/** Puts back the fields that an object's transform leaves out, and those that it would change without any edit too. */
function planUntouched(node: FormNode, shape: Shape, stored: unknown, { loaded }: Source) {
  const untouched = [...node.children()].flatMap(([key, child]) => (child.dirty() ? [] : key));
  const input = pieceOf(node, loaded.input);
  return (record: unknown, given: unknown, output: unknown): unknown => {
    if (!isGroup(shape) || !isPlainObject(stored) || !isPlainObject(given) || !isPlainObject(output)) return record;
    const before = parsePart(shape, input)?.value;
    const isKept = (key: string): boolean =>
      getOwn(given, key) !== undefined &&
      (!Object.hasOwn(output, key) ||
        (untouched.includes(key) &&
          isPlainObject(before) &&
          !deepEqual(given[key], output[key]) &&
          deepEqual(getOwn(before, key), output[key])));
    return { ...(record as Values), ...Object.fromEntries(Object.entries(stored).filter(([key]) => isKept(key))) };
  };
}

function planFields(node: FormNode, shape: GroupShape, stored: Values, source: Source): Lay {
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
    else if (
      child.dirty() ||
      showsComputed(child, getOwn(stored, key)) ||
      (plans.has(key) && getOwn(stored, key) !== undefined)
    )
      plans.set(key, planRecord(child, source));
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
function layValue(
  { stored, before, after }: Record<'stored' | 'before' | 'after', unknown>,
  output: unknown,
  mayMove: boolean,
): unknown {
  if (stored !== undefined && deepEqual(before, after)) return stored;
  const at = (value: unknown, key: string): unknown =>
    typeof value === 'object' && value ? getOwn(value as Values, key) : undefined;
  const piece = (key: string, place = key): unknown =>
    layValue(
      { stored: at(stored, key), before: at(before, key), after: at(after, key) },
      at(output, place) ?? at(after, key),
      mayMove,
    );
  if (Array.isArray(after) && Array.isArray(output) && mayMove)
    return pairItems(after, output).map((was, place) =>
      was === undefined ? output[place] : piece(`${was}`, `${place}`),
    );
  if (Array.isArray(after) && Array.isArray(output) && after.length === output.length)
    return after.map((_, index) => piece(`${index}`));
  if (!isPlainObject(after) || !isPlainObject(output)) return output;
  // What is new gets its defaults.
  const added = isPlainObject(stored) ? [] : Object.entries(output);
  return Object.fromEntries([...added, ...Object.keys(after).map((key) => [key, piece(key)])]);
}
