// A record, a set, a tuple or a plain union is one field. To be drawn, it is taken as a list or a group.
import { createShape, describeField, kindOfShape, type Shape } from '../../model/internal';
import { isPlainObject } from '../../runtime/internal';
import type { Parser } from '../zod/parser';
import type { Override, Values } from '../zod/plan';
import type { Words } from './messages';

type Other = Extract<Shape, { type: 'other' }>;

export interface Unfolding {
  shape: Shape;
  toInner(value: unknown): unknown;
  override?: Override;
  /** `problem` names the message for a value that has lost an entry. */
  fromInner(input: unknown): { value: unknown; problem?: 'required' | 'duplicate' };
}

const named = (shape: Shape, label: string): Shape => ({ ...shape, meta: { title: label, ...shape.meta } });

function unfoldRecord({ keys, item }: Other, words: Words): Unfolding {
  const [key, value] = [keys ?? createShape({ type: 'string' }), item as Shape];
  const row = createShape({
    type: 'object',
    children: [
      ['key', named(key, words.key)],
      ['value', named(value, words.value)],
    ],
  });
  return {
    shape: createShape({ type: 'array', item: row }, { widget: 'table' }),
    override: { item: { fields: { key: { required: true } } } },
    toInner: (record) =>
      Object.entries(record ?? {}).map(([name, value]) => ({
        key: key.type === 'number' ? Number(name) : name,
        value,
      })),
    fromInner(rows) {
      const entries = (rows as Values[]).map(({ key = '', value }) => [String(key), value]);
      const value = Object.fromEntries(entries);
      if (entries.some(([name]) => !String(name).trim())) return { value, problem: 'required' };
      return { value, problem: Object.keys(value).length < entries.length ? 'duplicate' : undefined };
    },
  };
}

function unfoldSet({ item }: Other): Unfolding {
  return {
    shape: createShape({ type: 'array', item: item as Shape }),
    toInner: (set) => [...((set ?? []) as unknown[])],
    fromInner(items) {
      const value = new Set(items as unknown[]);
      return { value, problem: value.size < (items as unknown[]).length ? 'duplicate' : undefined };
    },
  };
}

function unfoldTuple({ members = [], item }: Other, label: string, words: Words): Unfolding {
  const places = members.map((member, at): [string, Shape] => [`${at}`, named(member, words.row(label, at + 1))]);
  const rest: typeof places = item ? [['rest', createShape({ type: 'array', item }, { label })]] : [];
  return {
    shape: createShape({ type: 'object', children: [...places, ...rest] }),
    toInner: (tuple) => ({ ...(tuple as object), rest: ((tuple ?? []) as unknown[]).slice(members.length) }),
    fromInner(input) {
      const value = [
        ...places.map(([key]) => (input as Values)[key]),
        ...(((input as Values).rest ?? []) as unknown[]),
      ];
      while (value.length > 0 && value.at(-1) === undefined && members[value.length - 1]?.absent) value.pop();
      return { value };
    },
  };
}

/** Whether a value that no member takes is at least of this one's type. */
function looksLike({ type, kind }: Shape, value: unknown): boolean {
  if (value instanceof Blob || value instanceof Date) return type === (value instanceof Blob ? 'file' : 'date');
  if (Array.isArray(value)) return type === 'array' || kind === 'tuple';
  return isPlainObject(value) ? /object|union|record/.test(kind ?? type) : (kind ?? type) === typeof value;
}

function countShown(member: Shape, value: unknown): number {
  return member.type === 'object' ? member.children.filter(([key]) => Object.hasOwn(value as object, key)).length : 0;
}

function unfoldUnion({ members = [] }: Other, label: string, words: Words, parser: Parser): Unfolding {
  const nameOf = (member: Shape): string => {
    const info = describeField('', member);
    const only = info.options?.length === 1 ? String(info.options[0]) : undefined;
    const fields =
      member.type === 'object'
        ? member.children.map(([key, child]) => describeField(key, child).label).join(', ')
        : undefined;
    return (
      info.label ||
      only ||
      fields ||
      words.kind(member.type === 'string' && member.format === 'url' ? 'url' : kindOfShape(member).name)
    );
  };
  const labels = Object.fromEntries(members.map((member, at) => [at, nameOf(member)]));
  const tag = createShape({ type: 'enum', options: [...members.keys()] }, { label: words.kindOf(label), labels });
  const branches = members.map((member, at) => {
    const isFixed = member.type === 'enum' && member.options.length === 1;
    const value = { ...member, meta: { ...member.meta, label: labels[at], ...(isFixed && { widget: 'hidden' }) } };
    return { tags: [at], shape: createShape({ type: 'object', children: [['value', value]] }) as never };
  });
  const takes = (member: Shape, value: unknown): boolean =>
    member.schema
      ? parser.accepts(member.schema, value)
      : member.type === 'enum' && member.options.includes(value as string);
  return {
    shape: createShape({ type: 'union', discriminator: 'kind', tag, branches }),
    toInner(value) {
      if (value === undefined || value === null) return { kind: undefined };
      // Of several objects that take it, the one that shows the most of it.
      const scores = members.map((member) => (takes(member, value) ? 1 + countShown(member, value) : 0));
      const at = Math.max(...scores) > 0 ? scores.indexOf(Math.max(...scores)) : -1;
      return {
        kind:
          at >= 0
            ? at
            : Math.max(
                members.findIndex((member) => looksLike(member, value)),
                0,
              ),
        value,
      };
    },
    fromInner: (input) => ({ value: (input as Values).value }),
  };
}

export function unfold(shape: Other, label: string, words: Words, parser: Parser): Unfolding | undefined {
  if (shape.kind === 'record') return unfoldRecord(shape, words);
  if (shape.kind === 'set') return unfoldSet(shape);
  if (shape.kind === 'tuple') return unfoldTuple(shape, label, words);
  return shape.kind === 'union' ? unfoldUnion(shape, label, words, parser) : undefined;
}
