import { kindOf, type SchemaField } from '../../model/index';
import { computed, deepEqual, toValue, untrack, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import type { Field } from '../data/fields';
import { isBlank, isObject, type Key, type Row } from '../schema';
import { Attachment } from './attachment';
import { To } from './parts';
import { type Scene, useScene } from './scene';

interface ValueProps {
  value: unknown;
  info: Field;
  /** For a cell: one line, and no links. */
  brief?: boolean;
}

/** A live label of a record that is referred to. Its key stands in until it is known. */
export function labelOf(model: Model, key: Key, texts: Scene['texts']): string {
  const record = model.source.lookUp(key);
  return record ? model.titleOf(record, texts) : String(key);
}

export function toText(value: unknown, info: SchemaField, { texts, locale }: Scene): string {
  if (typeof value === 'boolean') return info.labels?.[String(value)] ?? (value ? texts.yes : texts.no);
  // A union, or data that does not fit its schema, says its kind by its value.
  const type =
    value instanceof Date
      ? 'date'
      : isObject(value)
        ? 'other'
        : typeof value === 'number' && info.type !== 'enum'
          ? 'number'
          : info.type;
  return kindOf({ ...info, type }).show(value, info, locale);
}

/** Shows one field of a record, and draws it again only when that field changes. */
export function FieldValue(props: Omit<ValueProps, 'value'> & { model: Model; record(): Row }): View {
  const { model, record, info, brief } = props;
  const { texts } = useScene();
  const { key } = info;
  const isOwn = !key.includes('.');
  const value = computed(() => (isOwn ? record()[key] : model.read(record(), key)));
  const own = computed(() => model.fieldIn(record(), info), { equals: deepEqual });
  /** Such a number is a name, and has no separators. */
  const isSerial = model.relations?.rules.generated.get(key) === 'sequence';
  const isAwaited = computed(() => {
    if (key === model.keyField) return model.isProvisional(value());
    if (!model.store || !model.generated.includes(key) || value() !== undefined) return false;
    return !/synced|local/.test(model.store.statusOf(model.keyOf(record())) ?? '');
  });
  return () =>
    isAwaited() ? (
      <span class="hv-muted">{texts.notYetGiven}</span>
    ) : isSerial && !isBlank(value()) ? (
      String(value())
    ) : (
      <Value value={isOwn ? model.shown(key, value(), untrack(record)) : value()} info={own() ?? info} brief={brief} />
    );
}

/** Shows a field's value by its kind. */
export function Value({ value: given, info, brief }: ValueProps): View {
  const scene = useScene();
  const value = given instanceof Set ? [...given] : given;
  if (isBlank(value) || (Array.isArray(value) && value.length === 0))
    return !brief && <span class="hv-muted">{scene.texts.blank}</span>;
  if (Array.isArray(value)) {
    const items = value.map((item, at) => (
      <Value value={item} info={(info.kind === 'tuple' && info.members?.[at]) || (info.item ?? info)} brief={brief} />
    ));
    if (brief)
      return isObject(value[0]) && !(value[0] instanceof Date)
        ? value.length
        : items.flatMap((item, i) => [i > 0 && ', ', item]);
    return (
      <ul class="hv-items">
        {items.map((item) => (
          <li>{item}</li>
        ))}
      </ul>
    );
  }
  const reference = toValue(info.reference) as Model | undefined;
  if (reference) {
    const label = (): string => labelOf(reference, value as Key, scene.texts);
    return brief || reference.relations?.hasScreens === false ? (
      label
    ) : (
      <To place={{ screen: 'show', collection: reference, key: value as Key }}>{label}</To>
    );
  }
  if (value instanceof Blob) return brief ? (value as File).name : <Attachment file={value} label={info.label} />;
  if (!isObject(value) || !info.children) return toText(value, info, scene);
  const branch = info.branches?.find(({ values }) => values.includes(value[info.children?.[0]?.key ?? ''] as string));
  const fields = [...info.children, ...(branch?.children ?? [])].filter(
    ({ key, widget }) => !isBlank(value[key]) && widget !== 'password' && widget !== 'hidden',
  );
  const show = (field: SchemaField): View => <Value value={value[field.key]} info={field} brief={brief} />;
  return brief ? (
    fields.flatMap((field, i) => [i > 0 && ', ', show(field)])
  ) : (
    <dl class="hv-facts">{fields.map((field) => [<dt>{field.label}</dt>, <dd>{show(field)}</dd>])}</dl>
  );
}
