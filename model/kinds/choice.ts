import { getOwn } from '../../runtime/internal';
import { defineKind, type FieldInfo, type FieldKind, isNothing } from './field-kind';

function labelOf(value: unknown, { labels = {} }: FieldInfo): string {
  return getOwn(labels, String(value)) ?? String(value);
}

function findOption(text: string, { options = [] }: FieldInfo): unknown {
  return options.find((option) => String(option) === text);
}

export const choice: FieldKind = /* @__PURE__ */ defineKind({
  name: 'choice',
  is: ({ type }) => type === 'enum',
  // Text that names no option is kept, for the schema to refuse in its own words.
  typing: (info) => ({ parse: (text) => ({ value: findOption(text, info) ?? (text || undefined) }) }),
  show: labelOf,
  fromText: (text, info) => findOption(text, info) ?? (text === 'on' ? findOption('true', info) : undefined),
});

const boolean = {
  name: 'boolean',
  show: labelOf,
  fromText: (text) => !/^(false|off|0)$/.test(text),
} satisfies Partial<FieldKind>;

/** Yes, no, or no answer yet. */
export const question: FieldKind = /* @__PURE__ */ defineKind(boolean, {
  is: ({ type, widget }) => type === 'boolean' && widget === 'yes-no',
});

/** A box, which is blank until it is ticked. */
export const box: FieldKind = /* @__PURE__ */ defineKind(boolean, {
  is: ({ type }) => type === 'boolean',
  blank: () => false,
  isBlank: (value) => value === false || isNothing(value),
});
