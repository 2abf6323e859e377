// A record for a device on an older version, where the user may not see some of its fields. `revert` may need such a
// field and may copy it to another name, so it is given stand-ins, and whatever changes with them is left out.
import { mapField, type Shape, shapeOfField } from '../../../model/internal';
import { deepEqual, getOwn, isPlainObject, setOwn } from '../../../runtime/internal';
import { snapshot } from '../../protocol/attachments';
import type { Row } from '../../protocol/messages';
import type { Collection } from '../collections';

interface View {
  collection: Collection;
  hidden: string[];
}

function standIn(shape: Shape | false | undefined, isFirst: boolean): unknown {
  if (!shape || shape.recursive) return undefined;
  const number = isFirst ? 1 : 987_654_321;
  if (shape.kind === 'bigint') return BigInt(number);
  switch (shape.type) {
    case 'number':
      return number;
    case 'string':
      return isFirst ? '1' : '2001-02-03T04:05:06.007Z';
    case 'boolean':
      return isFirst;
    case 'date':
      return new Date(number * 1000);
    case 'enum':
      return shape.options.at(isFirst ? 0 : -1);
    case 'array':
      return isFirst ? [] : [standIn(shape.item, isFirst)];
    case 'object':
      return Object.fromEntries(shape.children.map(([name, child]) => [name, standIn(child, isFirst)]));
  }
}

function withStandIns({ collection, hidden }: View, shown: Row, isFirst: boolean): Row {
  return hidden.reduce((record, field) => {
    const names = field.split('.');
    const name = names.pop() as string;
    const fill = (holder: unknown): unknown => {
      if (Array.isArray(holder)) return holder.map(fill);
      if (!isPlainObject(holder)) return holder;
      return { ...holder, [name]: standIn(shapeOfField(collection.schema, field), isFirst) };
    };
    return mapField(record, names, fill);
  }, shown);
}

/** What `revert` makes of the record with each set of stand-ins, and with none. Those that it fails on are left out. */
export function revertEach(view: View, shown: Row, version: number): [Row, ...Row[]] {
  const inputs = view.hidden.length > 0 ? [true, false].map((isFirst) => withStandIns(view, shown, isFirst)) : [];
  const results: Row[] = [];
  for (const input of [...inputs, shown]) {
    try {
      results.push(snapshot(view.collection.revert?.(snapshot(input), version)) as Row);
    } catch (error) {
      if (input === shown && results.length === 0) throw error;
    }
  }
  return results as [Row, ...Row[]];
}

/** What all the values have in common. The dotted names of the rest are added to `names`. */
export function commonPart<T>(values: T[], names = new Set<string>(), path: string[] = []): T | undefined {
  const [first] = values;
  if (values.every((value) => deepEqual(value, first))) return first;
  if (values.every(isPlainObject)) {
    const common: Row = {};
    for (const name of new Set(values.flatMap((value) => Object.keys(value as Row)))) {
      const parts = values.map((value) => getOwn(value as Row, name));
      const part = commonPart(parts, names, [...path, name]);
      if (part !== undefined) setOwn<unknown>(common, name, part);
    }
    return common as T;
  }
  const lists = values as unknown[][];
  if (lists.every((list) => Array.isArray(list) && list.length === lists[0]?.length && list.every(isPlainObject))) {
    const itemsAt = (at: number): unknown[] => lists.map((list) => list[at]);
    return lists[0]?.map((_, at) => commonPart(itemsAt(at), names, path)) as T;
  }
  names.add(path.join('.'));
}
