// The kinds that hold other values.
import { isPlainObject } from '../../runtime/internal';
import { TEXT_MESSAGES } from '../text/messages';
import { defineKind, type FieldKind, isNothing } from './field-kind';

function toJson(value: unknown, indent?: number): string {
  const plainly = (_: string, part: unknown): unknown =>
    typeof part === 'bigint' ? String(part) : part instanceof Set || part instanceof Map ? [...part] : part;
  return JSON.stringify(value, plainly, indent) ?? '';
}

function fromJsonText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function losesDigits(json: string): boolean {
  const tokens = json.match(/"(?:[^"\\]|\\.)*"|[\d.e+-]+/gi) ?? [];
  return tokens.some((token) => /^-?\d{16,}$/.test(token) && String(Number(token)) !== token);
}

function isEmpty(value: unknown): boolean {
  if (value instanceof Set) return value.size === 0;
  return Array.isArray(value) || isPlainObject(value) ? Object.values(value).every(isEmpty) : isNothing(value);
}

const COMPOUND = { show: (value: unknown) => (typeof value === 'object' ? toJson(value) : String(value)) };

export const list: FieldKind = /* @__PURE__ */ defineKind(COMPOUND, {
  name: 'list',
  is: ({ type }) => type === 'array',
  blank: () => [],
  isBlank: (value) => isNothing(value) || (value as unknown[]).length === 0,
});

export const set: FieldKind = /* @__PURE__ */ defineKind(COMPOUND, {
  name: 'set',
  is: ({ kind }) => kind === 'set',
  blank: () => new Set(),
  isBlank: isEmpty,
  fromJson: (value) => (Array.isArray(value) ? new Set(value) : value),
});

/** A name is an entry, whatever it holds. */
export const record: FieldKind = /* @__PURE__ */ defineKind(COMPOUND, {
  name: 'record',
  is: ({ kind, widget }) => kind === 'record' && !widget,
  isBlank: (value) => Object.keys(value ?? {}).length === 0,
});

export const group: FieldKind = /* @__PURE__ */ defineKind(COMPOUND, {
  name: 'group',
  is: ({ type }) => type === 'object' || type === 'union',
  isBlank: isEmpty,
});

export const json: FieldKind = /* @__PURE__ */ defineKind(COMPOUND, {
  name: 'json',
  is: ({ type, kind, widget }) => type === 'other' && (widget ?? kind) === 'json',
  isBlank: (value) => value === undefined,
  typing: (_, __, messages) => ({
    parse(text) {
      const value = fromJsonText(text);
      if (value !== undefined && losesDigits(text))
        return { error: messages?.tooManyDigits ?? TEXT_MESSAGES.tooManyDigits };
      return value === undefined && text.trim() ? { error: messages?.notJson ?? TEXT_MESSAGES.notJson } : { value };
    },
    format: (value) => toJson(value, 2),
  }),
});

export const other: FieldKind = /* @__PURE__ */ defineKind(COMPOUND, {
  name: 'other',
  is: () => true,
  isBlank: isEmpty,
});
