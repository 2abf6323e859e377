import { kindOf, type SchemaField } from '../../model/index';
import type { Model } from '../data/collection';
import type { Filter } from '../data/source';

export type FilterKind = 'text' | 'options' | 'boolean' | 'number' | 'date' | 'reference';

/** A field that a list can be filtered by. */
export interface FilterField {
  info: SchemaField;
  kind: FilterKind;
  /** Its query parameters: one, or the two ends of a range. */
  params: string[];
}

/** The parameters of the list itself. A field of the same name gets `f.` in front. */
const RESERVED = /^(q|sort|page|size|cols)$/;
const DAY = /^\d{4}-\d\d-\d\d$/;

export function filterFieldsOf(model: Model): FilterField[] {
  const fields = model.options.filters?.flatMap((key) => model.fieldAt(key) ?? []) ?? model.facts();
  return fields.flatMap((field) => {
    // A list of options is filtered as one option is.
    const info = field.item?.type === 'enum' ? { ...field.item, key: field.key, label: field.label } : field;
    const kind = model.referenceOf(info.key) ? 'reference' : filterKindOf(info);
    const name = RESERVED.test(info.key) ? `f.${info.key}` : info.key;
    return kind
      ? { info, kind, params: kind === 'number' || kind === 'date' ? [`${name}.from`, `${name}.to`] : [name] }
      : [];
  });
}

const FILTER_KINDS: Record<string, FilterKind> = {
  text: 'text',
  choice: 'options',
  number: 'number',
  boolean: 'boolean',
};

function filterKindOf(info: SchemaField): FilterKind | undefined {
  const { name, dayOf } = kindOf(info);
  return dayOf ? 'date' : FILTER_KINDS[name];
}

/** What a field's parameters ask for. Text that makes no sense, as in a mangled link, asks for nothing. */
export function toFilter({ info, kind }: FilterField, [first, second]: unknown[]): Filter | undefined {
  if (kind === 'options') {
    const chosen = (first as string[]).filter((text) => info.options?.some((option) => String(option) === text));
    return chosen.length > 0 ? chosen : undefined;
  }
  if (kind === 'number' || kind === 'date') {
    const [from, to] = [first, second].map<string | number | undefined>(kind === 'number' ? toNumber : toDay);
    if (from === undefined && to === undefined) return;
    if (kind === 'number') return { gte: from, lte: to as number | undefined };
    // Up to the start of the next day, so that all of the last one is in.
    return {
      gte: from,
      lt: to === undefined ? to : new Date(Date.parse(to as string) + 86_400_000).toJSON().slice(0, 10),
    };
  }
  // A box that was never ticked may have no value at all.
  if (kind === 'boolean') return first === 'true' ? ['true'] : first === 'false' ? ['false', ''] : undefined;
  if (first) return kind === 'text' ? { contains: first as string } : [first as string];
}

function toNumber(text: unknown): number | undefined {
  return String(text).trim() && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function toDay(text: unknown): string | undefined {
  return DAY.test(text as string) && Date.parse(text as string) < Date.UTC(9999, 11, 31) ? (text as string) : undefined;
}
