import { describeField } from '../schema/schema-fields';
import type { Shape } from '../schema/shape';
import { box, choice, question } from './choice';
import { group, json, list, other, record, set } from './compound';
import { date, day, instant, isoDay, isoInstant } from './date';
import type { FieldInfo, FieldKind } from './field-kind';
import { file } from './file';
import { bigint, number } from './number';
import { text } from './text';

/** The more particular come first. */
const KINDS = [
  isoDay,
  isoInstant,
  text,
  number,
  question,
  box,
  choice,
  day,
  instant,
  date,
  file,
  list,
  group,
  bigint,
  json,
  set,
  record,
];

/**
 * Says how a field's values are read, written and shown.
 * @example kindOf(info).show(record[info.key], info, 'de');
 */
export function kindOf(info: FieldInfo): FieldKind {
  return KINDS.find((kind) => kind.is(info)) ?? other;
}

const known = /* @__PURE__ */ new WeakMap<Shape, FieldKind>();

export function kindOfShape(shape: Shape): FieldKind {
  const kind = known.get(shape) ?? kindOf(describeField('', shape));
  known.set(shape, kind);
  return kind;
}
