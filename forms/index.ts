export { dateFormat, numberFormat, type Parsed, parseNumber, type TextFormat, type TextMessages } from '../model/index';
export { type ArrayOptions, defineFormArray } from './array';
export { defineForm } from './form';
export { defineFormGroup } from './group';
export type {
  AsyncValidator,
  Changes,
  ControlProps,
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
  PartialValues,
  SubmitHandler,
  Submitter,
  ValidationOptions,
  Validator,
  Verdict,
} from './types';
export { custom, email, max, maxLength, min, minLength, pattern, type Rule, required } from './validators';
export type { ViewMessages } from './view/messages';
export { SchemaForm, type SchemaFormProps } from './view/schema-form';
export type { Step } from './view/steps';
export type { AddRowsProps, Widget, WidgetProps } from './view/widget';
