// SQL for one filter on a record's own field.
import { isMomentText, shapeOfField } from '../../../model/internal';
import type { Collection } from '../collections';
import { toStoredText } from '../jsonb';
import { hasTermIndex } from '../rules/indexes';
import {
  holdsAny,
  holdsMoments,
  jsonOf,
  numberOf,
  type Param,
  sortKeysOf,
  termsOf,
  textOf,
  toJsonPath,
} from './columns';

export const COMPARISONS = { gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;

export interface Filter {
  /** A field's name, with dots between nested ones. */
  field: string;
  test: 'eq' | 'ne' | 'contains' | keyof typeof COMPARISONS;
  /** Any of them for `eq`, none of them for `ne`, and all of them for the rest. */
  values: string[];
}

const NUMBER = /^[+-]?(\d{1,30}(\.\d{0,30})?|\.\d{1,30})(e[+-]?\d{1,3})?$/i;
/** A plus sign that was not escaped arrives as a space. */
const INSTANT = /^(\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[-+ ]\d\d:?\d\d)$/;
/** From a month to a second, with no offset. */
const SPAN = /^\d{4}-\d\d(-\d\d(T\d\d(:\d\d){0,2})?)?$/;

export function usesIndex(collection: Collection, filter: Filter): boolean {
  const { field, test, values } = filter;
  return (
    test === 'eq' && !values.includes('') && hasTermIndex(collection, field) && spansIn(collection, filter).length === 0
  );
}

/** Whether a field is a list, or lies in one. */
export function passesList({ schema }: Collection, field: string): boolean {
  const names = field.split('.');
  const shapes = names.map((_, at) => shapeOfField(schema, names.slice(0, at + 1).join('.')) || undefined);
  return shapes.every(Boolean) && shapes.some((shape) => shape?.type === 'array' || shape?.kind === 'set');
}

export function toCondition(collection: Collection, filter: Filter, param: Param): string {
  const { field, test, values } = filter;
  const isInList = passesList(collection, field);
  const value = (): string => (isInList ? 'item' : jsonOf(field, param));
  const forAnyItem = (condition: string): string =>
    isInList
      ? `EXISTS (SELECT FROM jsonb_path_query(data, ${param(toJsonPath(field))}::text::jsonpath) AS item WHERE ${condition})`
      : condition;
  const compareWith = (operator: string, bound: string): string =>
    compare(value(), operator, bound, isMomentText(collection.schema, field), param);
  if (test === 'eq' || test === 'ne') {
    const type = (shapeOfField(collection.schema, field) || undefined)?.type;
    const wanted = values.flatMap((each) => spellingsOf(each, type));
    const equal =
      isInList || hasTermIndex(collection, field) ? hasTerm(field, wanted, param) : isAny(field, wanted, param);
    const within = spansIn(collection, filter).map((span) =>
      forAnyItem(`coalesce(${compareWith('>=', span)} AND ${compareWith('<=', span)}, false)`),
    );
    return `${test === 'ne' ? 'NOT ' : ''}(${[equal, ...within].join(' OR ')})`;
  }
  const conditions = values.map((bound) =>
    test === 'contains'
      ? `strpos(lower(${textOf(value())}), lower(${param(toStoredText(bound))}::text)) > 0`
      : compareWith(COMPARISONS[test], bound),
  );
  return forAnyItem(conditions.join(' AND '));
}

/** For a bound on a field in `indexes`: a condition that every match meets, and that its index can answer. */
export function toRange(collection: Collection, { field, test, values }: Filter, param: Param): string[] {
  const isLower = test === 'gt' || test === 'gte';
  if (!Object.hasOwn(COMPARISONS, test) || !collection.indexes.includes(field) || passesList(collection, field))
    return [];
  const isNumber = (shapeOfField(collection.schema, field) || undefined)?.type === 'number';
  return values.flatMap((bound) => {
    const start = Date.parse(toInstant(bound) ?? (SPAN.test(bound) ? bound.slice(0, 10) : ''));
    // A bound with no offset stands for up to a day, or for a month.
    const end = start + (bound.length < 10 ? 31 : 1) * 86_400_000;
    const moment = holdsMoments(collection, field) && /^[1-9]/.test(bound) && new Date(isLower ? start : end).toJSON();
    const limit =
      isNumber && NUMBER.test(bound)
        ? `${param(bound)}::text::numeric`
        : moment && /^\d/.test(moment) && `${param(moment)}::text::timestamptz`;
    return limit ? `${sortKeysOf(collection, field, jsonOf(field, param))[0]} ${isLower ? '>=' : '<='} ${limit}` : [];
  });
}

/** The values that a moment can equal without being spelt the same, such as a day. */
function spansIn({ schema }: Collection, { field, values }: Filter): string[] {
  if (isMomentText(schema, field)) return values.filter((text) => SPAN.test(text) || toInstant(text));
  return (shapeOfField(schema, field) || undefined)?.type === 'date' ? values.filter((text) => SPAN.test(text)) : [];
}

/** The text itself, and how it is stored if it is a number or a moment. */
function spellingsOf(text: string, type: string | undefined): unknown[] {
  if (type === 'string') return [text];
  return [
    text,
    NUMBER.test(text) && Number.isFinite(Number(text)) && !/^-?[1-9]\d*$/.test(text) ? Number(text) : toInstant(text),
  ].filter((each) => each !== undefined);
}

function hasTerm(field: string, wanted: unknown[], param: Param): string {
  return holdsAny(field, wanted, param) + (wanted.includes('') ? ` OR cardinality(${termsOf(field, param)}) = 0` : '');
}

function isAny(field: string, wanted: unknown[], param: Param): string {
  const value = jsonOf(field, param);
  const texts = `${param(wanted.flatMap((each) => (typeof each === 'string' ? toStoredText(each) : [])))}::text[]`;
  const numbers = `${param(wanted.filter((each) => typeof each === 'number').map(String))}::text[]::numeric[]`;
  const inList = `jsonb_typeof(${value}) = 'array' AND ${value} ?| ${texts}`;
  return `coalesce(${textOf(value)}, '') = ANY(${texts}) OR coalesce((${inList}) OR ${numberOf(value)} = ANY(${numbers}), false)`;
}

function toInstant(text: string): string | undefined {
  const [, local, offset = ''] = INSTANT.exec(text) ?? [];
  const instant = local && new Date(local + offset.replace(' ', '+').replace(/(\d\d)(\d\d)$/, '$1:$2')).toJSON();
  return instant && /^[1-9]/.test(instant) ? instant : undefined;
}

function compare(value: string, operator: string, bound: string, isMoment: boolean, param: Param): string {
  const [number, text] = [numberOf(value), textOf(value)];
  const instant = toInstant(bound);
  const asText = `${param(toStoredText(instant ?? bound))}::text`;
  // A date is cut to the bound's length, so that "up to the 5th" includes all of that day.
  const inUtc = `to_char(haversack_instant(${text}) AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
  const moment = isMoment ? `coalesce(${inUtc}, ${text})` : `${value} ->> '$date'`;
  const cut = `coalesce(left(${moment}, length(${asText})), ${text})`;
  const byText = `(${cut}) COLLATE "C" ${operator} ${asText}`;
  const byMoment = `CASE WHEN jsonb_typeof(${value}) = 'string' THEN haversack_instant(${text}) ${operator} haversack_instant(${asText}) END`;
  return `CASE WHEN ${number} IS NULL THEN ${instant ? `coalesce(${byMoment}, ${byText})` : byText}
          ELSE ${number} ${operator} ${param(NUMBER.test(bound) ? bound : null)}::text::numeric END`;
}
