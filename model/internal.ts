// What the other folders share that is not public. This file has no import path in the package.

export { carryChanges } from './carry-changes';
export { applyChanges, type Change, diff, overlaps, type Path, type Row, valueAt } from './changes';
export { createDeferredFile, type FileFacts, type FileLoader, notLoaded } from './deferred-file';
export { describeCollection } from './definition/define-model';
export { mapField, mapValues, valuesAt } from './definition/field-paths';
export { isMomentText, recordShapeOf, shapeOfField } from './definition/field-shapes';
export { createProvisionalKey, firstNumberOf, generate, isProvisionalKey, toFieldValue } from './definition/generated';
export { findPathFault } from './definition/path-faults';
export {
  claimsOf,
  DANGLING,
  describeRestriction,
  keysAt,
  TAKEN,
  titleOf,
  toTerm,
  withoutKeys,
} from './definition/rules';
export { withoutFilled } from './filled-defaults';
export {
  type Addition,
  add,
  additionAt,
  applyIncrements,
  hasIncrement,
  holdsFor,
  numberAt,
  type Patch,
  sumAt,
} from './increment';
export { applyKeyOrders, diffKeyOrders, isIdentical, isSameRecord, type KeyOrder } from './key-order';
export { kindOfShape } from './kinds/kind-of';
export { isFraction, isMoney } from './kinds/number';
export { ifUnchanged, isIndex, isMove, type Judge, type Leaf, mergeValues } from './merge-values';
export { createIdReader, pairItems } from './pair-items';
export { withRevived } from './revived';
export { alignRows } from './schema/align-rows';
export { encodeValue, hasCodec } from './schema/codecs';
export { findCaught, hasFallback, replacementOf, withReplacements } from './schema/fallbacks';
export { impatient, MUST_WAIT } from './schema/impatient';
export { withKnownInputs } from './schema/known-inputs';
export type { Issue, Layer, Meta, ParseResult, Schema, ZodSchema } from './schema/layer';
export { absenceIn, isZodSchema, keepsNull, layersOf, takesNull } from './schema/layers';
export { loosen } from './schema/loosen';
export { mapParts } from './schema/map-parts';
export { findOneWay } from './schema/one-way';
export { parseInside, parsePart, validatorOf } from './schema/parse-part';
export { namesPassword } from './schema/passwords';
export { readRecordShape } from './schema/read-shape';
export { recordFieldsOf } from './schema/record-fields';
export { describeDeeply, describeField } from './schema/schema-fields';
export {
  branchOf,
  type Child,
  type Choice,
  childrenOf,
  converts,
  createShape,
  everyChildOf,
  type GroupShape,
  isGroup,
  type Overlay,
  objectOf,
  type Shape,
  someShape,
} from './schema/shape';
export { reviveValue, toPlainValue, withDefaults } from './schema/stored-values';
export { tidyText, withPrecision } from './schema/tidy-text';
export { hasAsyncCheck, withoutAsyncChecks } from './schema/zod4';
export { exceptChanges, leavesOf, onlyChanges } from './select-changes';
export { sourceSchemas, unparsedRecords } from './source-schemas';
export { isDay } from './text/clock-time';
export { TEXT_MESSAGES } from './text/messages';
export { NOT_A_NUMBER } from './text/parse-number';
export { findDropped, isIgnored, keepUnknownFields, withDropped } from './unknown-fields';
export { validateRecord } from './validate';
