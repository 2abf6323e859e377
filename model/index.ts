export { isDeferredFile, type LoadOptions, loadFile } from './deferred-file';
export { defineModel } from './definition/define-model';
export type {
  CollectionDefinition,
  CollectionModel,
  Definitions,
  FieldName,
  FieldPath,
  Generated,
  Model,
  OnDelete,
  RecordOf,
  Reference,
} from './definition/types';
export { createFileUrl, type FileUrl, type FileUrlOptions } from './file-url';
export { type Increment, increment, type Patch } from './increment';
export type { FieldInfo, FieldKind } from './kinds/field-kind';
export { kindOf } from './kinds/kind-of';
export type { Appearance, Constraints } from './schema/layer';
export { getSchemaFields, type SchemaField } from './schema/schema-fields';
export { dateFormat } from './text/date-format';
export type { TextMessages } from './text/messages';
export { numberFormat } from './text/number-format';
export { parseNumber } from './text/parse-number';
export type { Parsed, TextFormat } from './text/text-format';
