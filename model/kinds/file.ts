import { defineKind, type FieldKind } from './field-kind';

export const file: FieldKind = /* @__PURE__ */ defineKind({
  name: 'file',
  is: ({ type }) => type === 'file',
  show: (value) => (value instanceof Blob ? ((value as File).name ?? '') : String(value)),
});
