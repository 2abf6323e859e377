import { defineKind, type FieldKind } from './field-kind';

export const text: FieldKind = /* @__PURE__ */ defineKind({
  name: 'text',
  is: ({ type }) => type === 'string',
  blank: () => '',
  typing: () => ({ parse: (value) => ({ value }) }),
  fromText: (value) => value,
});
