export { type ArrayOptions, defineFormArray } from './array';
export type { ControlProps } from './bind';
export { defineForm } from './form';
export { defineFormGroup } from './group';
export { parseNumber } from './parse-number';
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
  ValidationOptions,
  Validator,
  Verdict,
} from './types';
export { custom, email, max, maxLength, min, minLength, pattern, type Rule, required } from './validators';
