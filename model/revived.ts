// An undo brings back an item, an object or a record. The fields of it that a schema does not know went with it.
import { deepEqual, getOwn, isPlainObject, setOwn } from '../runtime/internal';
import type { Row } from './changes';
import { createFinder, idOf } from './pair-items';
import { findDropped, withDropped } from './unknown-fields';

/** `before` with those parts of an `earlier` state that it lacks and that `output` has again, as they were then. */
export function withRevived(before: unknown, earlier: unknown, output: unknown): unknown {
  if (before === earlier || typeof earlier !== 'object') return before;
  if (Array.isArray(earlier) && Array.isArray(output) && (before === undefined || Array.isArray(before))) {
    const items = withItems(before ?? [], earlier, output);
    return items.length > 0 ? items : before;
  }
  if (!isPlainObject(earlier) || !isPlainObject(output)) return before;
  if (before === undefined) return isPartOf(output, earlier) ? earlier : before;
  if (!isPlainObject(before)) return before;
  const revived: Row = { ...before };
  for (const [key, value] of Object.entries(output)) {
    const part = withRevived(getOwn(before, key), getOwn(earlier, key), value);
    if (part !== undefined) setOwn<unknown>(revived, key, part);
  }
  return revived;
}

function withItems(before: unknown[], earlier: unknown[], output: unknown[]): unknown[] {
  const [was, is, willBe] = [byId(earlier), byId(before), byId(output)];
  const items = before.map((item) => withRevived(item, was.get(idOf(item)), willBe.get(idOf(item))));
  const isNameless = (item: unknown): boolean => isPlainObject(item) && idOf(item) === undefined;
  const findPresent = createFinder(
    before,
    [...before.keys()].filter((index) => isNameless(before[index])),
  );
  const isBack = (item: unknown): boolean => {
    if (!isNameless(item)) return willBe.has(idOf(item)) && !is.has(idOf(item));
    const copies = findPresent(item) === undefined ? output.filter((each) => isPartOf(each, item)) : [];
    return copies.length > 0 && copies.length > items.filter((each) => isPartOf(copies[0], each)).length;
  };
  earlier.forEach((item, index) => {
    if (isBack(item)) items.splice(index, 0, item);
  });
  return items;
}

function byId(list: unknown[]): Map<string | undefined, unknown> {
  const items = new Map(list.map((item) => [idOf(item), item]));
  items.delete(undefined);
  return items;
}

/** Whether a value is another but for some fields that it lacks. */
function isPartOf(part: unknown, whole: unknown): boolean {
  return deepEqual(withDropped(part, findDropped(whole, part)), whole);
}
