import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Parsed } from '../model/index';
import type { ReadonlySignal, Signal } from '../runtime/index';

/** The props of a bound control. Functions that take no event are live. */
export interface ControlProps {
  name: () => string;
  /** The text to show. A boolean field has `checked` instead, and a radio button has both. */
  value?: () => string;
  checked?: () => boolean;
  /** True while the field is touched and has an error. */
  'aria-invalid': () => true | undefined;
  onInput: (event: Event) => void;
  onChange: (event: Event) => void;
  onBlur: (event?: Event) => void;
}

/** Messages by dotted path, such as `address.zip`. Those about the whole value are under `''`. */
export type ErrorsByPath = { readonly [path: string]: string | readonly string[] | undefined };

/** Nothing when the value is fine; otherwise messages about it, or messages by path about its parts. */
export type Verdict = string | readonly string[] | ErrorsByPath | null | undefined;

/** Checks a value. It runs again when the value changes, or any signal that it read. */
export type Validator<T> = (value: T) => Verdict;

/** Checks a value over time. `signal` aborts once the answer is no longer wanted. */
export type AsyncValidator<T> = (value: T, context: { signal: AbortSignal }) => PromiseLike<Verdict> | Verdict;

export interface ValidationOptions<T> {
  /** Functions, or the schemas of any library that follows Standard Schema. */
  validators?: readonly (Validator<T> | StandardSchemaV1)[];
  /** Run after an edit and before a submit, and only when `validators` pass. */
  asyncValidators?: readonly (AsyncValidator<T> | StandardSchemaV1)[];
  /** Milliseconds without an edit before `asyncValidators` start. 0 by default. */
  debounce?: number;
  /** Checks whose messages are shown in `warnings()` and block nothing. */
  warnings?: readonly ((value: T) => string | null | undefined | false)[];
}

export interface GroupOptions<T> extends ValidationOptions<T> {
  /** While this returns true, no validator of the group or of anything in it runs. */
  skip?: (values: T) => boolean;
}

/** What a field that starts as a `T` can come to hold: a number or a date can be cleared. */
export type Editable<T> = T extends number | Date ? T | undefined : T;

export interface FieldConfig<T> extends ValidationOptions<NoInfer<Editable<T>>> {
  initial: T;
  /** Reads a bound control's text. By default, `parseNumber` for a number, and otherwise the text is the value. */
  parse?: (text: string, control?: { type: string }, previous?: NoInfer<Editable<T>>) => Parsed<NoInfer<Editable<T>>>;
  /** Shows a value that was not typed. `String` by default. */
  format?: (value: NoInfer<Editable<T>>) => string;
}

declare const holds: unique symbol;
declare const makes: unique symbol;
declare const sometimes: unique symbol;

/** Marks a part that only some branches of a union have. It does not exist at run time. */
export interface InSomeBranches {
  readonly [sometimes]: true;
}

/** What fields, groups and arrays have in common. The state of a group or an array covers all that is in it. */
export interface FormPart<T> {
  /** Carries the value's type, and does not exist at run time. */
  readonly [holds]: T;
  /** The dotted path from the form, such as `lines.2.price`. */
  readonly path: ReadonlySignal<string>;
  /** The messages about this part itself, without those about parts inside it. */
  readonly errors: ReadonlySignal<string[]>;
  /** The messages of this part's `warnings` checks. */
  readonly warnings: ReadonlySignal<string[]>;
  /** Whether no error is known. An async validator that has not answered is not an error. */
  readonly valid: ReadonlySignal<boolean>;
  /** Whether the value differs from the baseline: the initial value, or the one last loaded. */
  readonly dirty: ReadonlySignal<boolean>;
  readonly touched: ReadonlySignal<boolean>;
  /** True from an edit, through the debounce, until the async validators answer. */
  readonly validating: ReadonlySignal<boolean>;
  markTouched(): void;
  /** Touches everything in this part, waits for its async validators, and tells whether it is valid. */
  validate(): Promise<boolean>;
  /** Returns to the baseline, and forgets touches, async results and errors given to `setErrors`. */
  reset(): void;
}

type ItemOf<T> = T extends readonly (infer Item)[] | ReadonlySet<infer Item> ? Item : never;

export interface Field<T> extends FormPart<T> {
  readonly value: Signal<T>;
  /**
   * Sets `value` now, and what `final` gives once it comes, unless the field has been changed or reset by then. Until
   * then the field is `validating` and has no errors, and a submit waits. If `final` rejects, `value` stays.
   * @example photo.setPending(file, shrinkImage(file));
   */
  setPending(value: T, final: PromiseLike<T>): void;
  /**
   * Props that tie an `<input>`, `<select>` or `<textarea>` to this field. For a radio button, or a checkbox that
   * adds to a list, give the value that it stands for.
   * @example <input type="email" {...form.fields.email.bind()} />
   */
  bind(option?: NonNullable<T> | ItemOf<T>): ControlProps;
}

export interface FormGroup<F> extends FormPart<ValuesOf<F>> {
  readonly fields: F;
  readonly values: ReadonlySignal<ValuesOf<F>>;
}

export interface FormArray<Row> extends FormPart<ValueOf<Row>[]> {
  /** The rows. Each keeps its identity, and so its state, wherever it moves. */
  readonly items: ReadonlySignal<readonly Row[]>;
  readonly values: ReadonlySignal<ValueOf<Row>[]>;
  /** Adds a row at the end, and returns it. What `value` leaves out starts as the row's definition says. */
  push(value?: PartialValues<ValueOf<Row>>): Row;
  /** Adds a row before `index`, and returns it. */
  insert(index: number, value?: PartialValues<ValueOf<Row>>): Row;
  /** Removes the row at `index`, if there is one. */
  remove(index: number): void;
  /** Moves the row at `from`, if there is one, so that it ends up at `to`. */
  move(from: number, to: number): void;
  /** Sets all the rows. A row with the same `id`, or else the same value, stays the row that it was. */
  set(values: readonly PartialValues<ValueOf<Row>>[]): void;
  /** Props for a `multiple` select or file input or, with an `option`, for a checkbox that adds and removes it. */
  bind(option?: NonNullable<ValueOf<Row>>): ControlProps;
}

/** A group or an array as defined, ready to be placed in any number of forms. */
export interface Definition<Part> {
  /** Carries the part's type, and does not exist at run time. */
  readonly [makes]: Part;
}

/** What a form or a group is defined by. `T` is inferred: a field's initial value, or the part that is defined. */
export type Definitions<T> = { [K in keyof T]: FieldConfig<T[K]> | Definition<T[K]> };

export type PartOf<T> = [T] extends [FormPart<unknown>] ? T : Field<Editable<T>>;
export type PartsOf<T> = { readonly [K in keyof T]: PartOf<T[K]> };

export type ValueOf<Part> = Part extends FormPart<infer T> ? T : never;
export type ValuesOf<F> = {
  -readonly [K in keyof F]: ValueOf<F[K]> | (F[K] extends InSomeBranches ? undefined : never);
} & {};

type Atom = string | number | boolean | bigint | null | undefined | Date | Blob | ReadonlySet<unknown>;

/** `T` with any property left out, at any depth. */
export type PartialValues<T> = T extends Atom
  ? T
  : T extends readonly (infer Item)[]
    ? readonly PartialValues<Item>[]
    : { [K in keyof T]?: PartialValues<T[K]> };

/** The changed fields, nested as in the form. An array that has changed comes whole. */
export type Changes<F> = {
  -readonly [K in keyof F]?: F[K] extends { fields: infer Inner } ? Changes<Inner> : ValueOf<F[K]>;
};

/** Paths are spelled out to a depth of six, since a recursive form has no end of them. */
type PathsIn<Part, Depth extends 0[] = []> = Part extends { fields: unknown } | { items: unknown }
  ? Depth['length'] extends 6
    ? string
    : Part extends { fields: infer F }
      ? { [K in keyof F & (string | number)]: `${K}` | `${K}.${PathsIn<F[K], [...Depth, 0]>}` }[keyof F &
          (string | number)]
      : Part extends { items: () => readonly (infer Row)[] }
        ? `${number}` | `${number}.${PathsIn<Row, [...Depth, 0]>}`
        : never
  : never;

/** The messages of each part that has any, by dotted path. Those about the whole form are under `''`. */
export type FormErrors<F> = { [Path in '' | PathsIn<{ fields: F }>]?: string[] };

export type SubmitHandler<Output> = (values: Output) => unknown;

export interface Form<F, Output = ValuesOf<F>, Loaded = PartialValues<ValuesOf<F>>>
  extends Omit<FormGroup<F>, 'errors' | 'path'> {
  readonly errors: ReadonlySignal<FormErrors<F>>;
  /** Only what differs from the baseline. */
  readonly changes: ReadonlySignal<Changes<F>>;
  /** True from the start of a submit, through validation, until its handler has finished. */
  readonly submitting: ReadonlySignal<boolean>;
  /** What the last submit threw, until the next submit or a reset. */
  readonly submitError: ReadonlySignal<unknown>;
  /** The button that made the last submit, if one did. */
  readonly submitter: ReadonlySignal<Submitter | undefined>;
  /** Sets a new baseline. Fields that the person has edited keep their edits; the rest show the new values. */
  load(values: Loaded): void;
  /**
   * Shows a server's errors in place of those last given. Each stays until its field is edited or the form is sent
   * again. A path that names no field goes to the nearest part that exists.
   */
  setErrors(errors: ErrorsByPath): void;
  /**
   * Touches every field, waits for validation and, if the form is valid, calls `handler`. Resolves to whether the
   * handler ran and set no errors; rejects with what it threw. A call during a submit joins that submit.
   */
  submit(handler: SubmitHandler<Output>, submitter?: Submitter): Promise<boolean>;
  /**
   * Makes a `<form>`'s submit listener. It moves the focus to the first invalid control, and leaves what `handler`
   * throws in `submitError()` instead of rejecting.
   */
  handleSubmit(handler: SubmitHandler<Output>): (event?: SubmitEventLike) => Promise<boolean>;
}

export interface Submitter {
  readonly name: string;
  readonly value: string;
}

export interface SubmitEventLike {
  preventDefault(): void;
  readonly submitter?: unknown;
  readonly currentTarget?: EventTarget | null;
}
