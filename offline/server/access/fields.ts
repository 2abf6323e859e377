// A user's write leaves alone the fields that are not theirs to write.
import { createIdReader, pairItems, shapeOfField } from '../../../model/internal';
import { deepEqual, getOwn, isPlainObject, setOwn } from '../../../runtime/internal';
import type { Row } from '../../protocol/messages';
import type { Collection } from '../collections';
import { RefusedError } from '../errors';
import { type View, withoutFields } from './view';

/**
 * `input` with the stored values of the hidden and read-only fields. A value of the user's own there is refused, and not
 * dropped without a word. A hidden one is never compared with it, or refusals could be used to guess it.
 * @param isPartial whether a read-only field that `input` lacks was only left out
 * @param remnants gets the paths of the objects that the user removed, and that stay for the sake of such a field
 */
export function guardFields(
  view: View,
  before: Row | undefined,
  input: Row,
  isPartial: boolean,
  remnants: string[],
): Row {
  const { collection, hidden, readOnly } = view;
  const refused = new Set<string>();
  let result = input;
  for (const field of [...hidden, ...readOnly]) {
    if (collection.generated.has(field)) continue;
    const isHidden = hidden.includes(field);
    const preset = (shapeOfField(collection.schema, field) || undefined)?.preset?.();
    const choose = (stored: unknown, given: unknown, path: string[]): unknown => {
      const isUnset = given === undefined || given === null || deepEqual(given, preset);
      const isKept = (): boolean => isSameJson(given, stored) || (isPartial && given === undefined);
      if (!(isHidden || stored === undefined ? isUnset : isKept())) refused.add(path.join('.'));
      return stored;
    };
    const visit = (was: unknown, shown: unknown, now: unknown, names: string[], path: string[]): unknown => {
      const [name, ...rest] = names;
      if (name === undefined) return choose(was, now, path);
      if (Array.isArray(now) || now instanceof Set) {
        const [stored, seen, items] = [toItems(was), toItems(shown), [...now]];
        const origins = pairItems(seen, items, createNameReader(seen, items));
        const kept = items.map((item, at) =>
          visit(stored[origins[at] ?? -1], seen[origins[at] ?? -1], item, names, [...path, String(at)]),
        );
        return now instanceof Set ? new Set(kept) : kept;
      }
      // What holds the field may be gone. An item takes its fields with it, and an object stays for their sake.
      if (!isPlainObject(now) && !(isPlainObject(was) && (now === undefined || now === null))) return now;
      const value = visit(fieldOf(was, name), fieldOf(shown, name), fieldOf(now, name), rest, [...path, name]);
      if (value === fieldOf(now, name)) return now;
      if (!isPlainObject(now)) remnants.push(path.join('.'));
      const copy: Row = { ...(now as Row | undefined) };
      if (value === undefined) delete copy[name];
      else setOwn<unknown>(copy, name, value);
      return copy;
    };
    // Items are paired by what the user saw, and by the hidden fields that have been put back so far.
    const seen = withoutFields(before, isHidden ? hidden.slice(hidden.indexOf(field)) : []);
    result = visit(before, seen, result, field.split('.'), []) as Row;
  }
  if (refused.size === 0) return result;
  throw mayNot('change', collection, [...refused]);
}

/** Where what is left of a removed object fails the schema, the fault is the removal. */
export function assertNoRemnant(collection: Collection, remnants: string[], error: unknown): void {
  const paths = Object.keys((error instanceof RefusedError && error.errors) || {});
  const broken = remnants.filter((remnant) => paths.some((path) => `${path}.`.startsWith(`${remnant}.`)));
  if (broken.length > 0) throw mayNot('remove', collection, [...new Set(broken)]);
}

function mayNot(verb: string, { name }: Collection, paths: string[]): RefusedError {
  const errors = Object.fromEntries(paths.map((path) => [path, [`You may not ${verb} this`]]));
  return new RefusedError('sync/forbidden', `You may not ${verb} "${paths.join('", "')}" in "${name}".`, errors);
}

/** An item with no id is told by a text that only it has in both lists, such as a line's product. */
function createNameReader(before: unknown[], after: unknown[]): (item: unknown) => string | undefined {
  const readId = createIdReader(before, after);
  const [was, now] = [before, after].map((items) => {
    const holders = new Map<string, unknown>();
    for (const item of items.filter((each) => isPlainObject(each) && readId(each) === undefined)) {
      for (const entry of Object.entries(item as Row).filter(([, value]) => typeof value === 'string'))
        holders.set(JSON.stringify(entry), holders.has(JSON.stringify(entry)) ? undefined : item);
    }
    return holders;
  });
  const names = new Map<unknown, string>();
  for (const [text, old] of was ?? []) {
    const fresh = now?.get(text);
    if (old && fresh && !names.has(old) && !names.has(fresh)) names.set(old, text).set(fresh, text);
  }
  return (item) => readId(item) ?? names.get(item);
}

function toItems(value: unknown): unknown[] {
  return Array.isArray(value) || value instanceof Set ? [...value] : [];
}

function fieldOf(value: unknown, name: string): unknown {
  return isPlainObject(value) ? getOwn(value, name) : undefined;
}

/** Over REST, a date comes back as its text. */
function isSameJson(given: unknown, stored: unknown): boolean {
  if (stored instanceof Date && typeof given === 'string') return +new Date(given) === +stored;
  if (Array.isArray(given) && Array.isArray(stored))
    return given.length === stored.length && given.every((item, at) => isSameJson(item, stored[at]));
  if (!isPlainObject(given) || !isPlainObject(stored)) return deepEqual(given, stored);
  return Object.keys({ ...given, ...stored }).every((key) => isSameJson(getOwn(given, key), getOwn(stored, key)));
}
