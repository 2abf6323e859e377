// Names a field or a list's item by its path in a record, and shows a value that belongs there.
import type { View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { type Field, fieldsIn } from '../data/fields';
import { isObject, type Row } from '../schema';
import type { Scene } from '../shell/scene';
import { Value } from '../shell/value';

export interface Place {
  label: string;
  info: Field;
  /** A stored value of this place, as the form shows it. */
  shown(value: unknown): unknown;
}

/** An item is named by its number in the first of `records` that has it. In an error's path, it goes by its index. */
export function describePlace(
  model: Model,
  path: string[],
  records: unknown[],
  texts: Scene['texts'],
  isError = false,
): Place {
  const labels: string[] = [];
  let info: Field | undefined;
  let values = records;
  for (const segment of path) {
    const lists = values.filter(Array.isArray);
    if (segment === '(order)') labels.push(texts.order);
    else if (lists.length > 0) {
      const indexes = lists.map((list) => indexIn(isError ? [] : list, segment));
      const index = indexes.find((each) => each >= 0);
      if (index !== undefined) labels.push(`${labels.pop()} ${index + 1}`);
      values = lists.map((list, at) => list[indexes[at] as number]);
      info = info?.item ?? info;
    } else {
      const fields = labels.length === 0 ? model.fields() : info ? fieldsIn(info) : [];
      info = fields.find(({ key }) => key === segment);
      labels.push(info?.label ?? segment);
      values = values.map((value) => (isObject(value) ? (value as Row)[segment] : undefined));
    }
  }
  const label = labels.join(': ');
  return {
    label,
    info: info ?? { key: label, type: 'other', required: false, label },
    shown: (value) => (path.length === 1 ? model.shown(path[0] as string, value) : value),
  };
}

function indexIn(list: unknown[], segment: string): number {
  if (list.some((item) => isObject(item) && 'id' in item))
    return list.findIndex((item) => String((item as Row | null)?.id) === segment);
  return /^\d+$/.test(segment) ? Number(segment) : -1;
}

export function ValueAt({ place: { info, shown }, value }: { place: Place; value: unknown }): View {
  return info.widget === 'password' ? '••••••' : <Value value={shown(value)} info={info} />;
}
