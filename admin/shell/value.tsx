import type { SchemaField } from '../../forms/zod/index';
import { onCleanup, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { isBlank, isObject, type Key } from '../schema';
import { To } from './parts';
import { type Scene, useScene } from './scene';

interface ValueProps {
  value: unknown;
  info: SchemaField;
  /** The collection that it is a key of. */
  reference?: Model;
  /** For a cell: one line, and no links. */
  brief?: boolean;
}

const DAY_MS = 86_400_000;

/** A live label of a record that is referred to. Its key stands in until it is known. */
export function labelOf(model: Model, key: Key): string {
  const record = model.source.lookUp(key);
  return record ? model.titleOf(record) : String(key);
}

export function toText(value: unknown, { type, format, labels }: SchemaField, { texts, locale }: Scene): string {
  if (typeof value === 'boolean') return labels?.[String(value)] ?? (value ? texts.yes : texts.no);
  if (type === 'enum') return labels?.[String(value)] ?? String(value);
  if (typeof value === 'number')
    return value.toLocaleString(locale, { maximumFractionDigits: 10, useGrouping: Math.abs(value) >= 10_000 });
  const date =
    value instanceof Date ? value : format === 'date' || format === 'datetime' ? new Date(value as string) : undefined;
  if (!date || Number.isNaN(+date)) return isObject(value) ? JSON.stringify(value) : String(value);
  // A calendar day is kept as midnight UTC, and is the same day everywhere.
  const isDay = format !== 'datetime' && +date % DAY_MS === 0;
  return date.toLocaleString(
    locale,
    isDay ? { dateStyle: 'medium', timeZone: 'UTC' } : { dateStyle: 'medium', timeStyle: 'short' },
  );
}

/** Shows a field's value by its kind. */
export function Value({ value, info, reference, brief }: ValueProps): View {
  const scene = useScene();
  if (isBlank(value) || (Array.isArray(value) && value.length === 0))
    return !brief && <span class="hv-muted">{scene.texts.blank}</span>;
  if (Array.isArray(value)) {
    const items = value.map((item) => (
      <Value value={item} info={info.item ?? info} reference={reference} brief={brief} />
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
  if (reference) {
    const label = (): string => labelOf(reference, value as Key);
    return brief ? label : <To place={{ screen: 'show', collection: reference, key: value as Key }}>{label}</To>;
  }
  if (value instanceof Blob) return brief ? (value as File).name : <Attachment file={value} label={info.label} />;
  if (!isObject(value) || !info.children) return toText(value, info, scene);
  const branch = info.branches?.find(({ values }) => values.includes(value[info.children?.[0]?.key ?? ''] as string));
  const fields = [...info.children, ...(branch?.children ?? [])].filter(
    ({ key, widget }) => !isBlank(value[key]) && widget !== 'password',
  );
  const show = (field: SchemaField): View => <Value value={value[field.key]} info={field} brief={brief} />;
  return brief ? (
    fields.flatMap((field, i) => [i > 0 && ', ', show(field)])
  ) : (
    <dl class="hv-facts">{fields.map((field) => [<dt>{field.label}</dt>, <dd>{show(field)}</dd>])}</dl>
  );
}

function Attachment({ file, label }: { file: Blob; label: string }): View {
  const isPicture = /^image\/(png|jpeg|gif|webp|avif)$/.test(file.type);
  // Anything else, opened in a tab of its own, could run as a page of this origin.
  const href = URL.createObjectURL(isPicture ? file : new Blob([file], { type: 'application/octet-stream' }));
  const name = (file as File).name || label;
  onCleanup(() => URL.revokeObjectURL(href));
  return (
    <a href={href} download={name}>
      {isPicture ? <img class="hv-picture" src={href} alt={name} /> : name}
    </a>
  );
}
