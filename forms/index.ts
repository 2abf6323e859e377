export { type ArrayOptions, defineFormArray } from './array';
export type { ControlProps } from './bind';
export { defineForm } from './form';
export { defineFormGroup } from './group';
export { dateFormat } from './text/date-format';
export type { TextMessages } from './text/messages';
export { numberFormat } from './text/number-format';
export { parseNumber } from './text/parse-number';
export type {
  AsyncValidator,
  Changes,
  Definition,
  ErrorsByPath,
  Field,
  FieldConfig,
  Form,
  FormArray,
  FormErrors,
  FormGroup,
  FormPart,
  GroupOptions,
  Parsed,
  PartialValues,
  SubmitHandler,
  TextFormat,
  ValidationOptions,
  Validator,
  Verdict,
} from './types';
export { custom, email, max, maxLength, min, minLength, pattern, type Rule, required } from './validators';
export type { ViewMessages } from './view/messages';
export { SchemaForm, type SchemaFormProps } from './view/schema-form';
export type { Step } from './view/steps';
export type { Widget, WidgetProps } from './view/widgets';
