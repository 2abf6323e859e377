import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Appearance } from '../../model/index';
import type { ReadonlySignal } from '../../runtime/index';
import type {
  Field,
  FieldConfig,
  Form,
  FormArray,
  FormGroup,
  InSomeBranches,
  PartialValues,
  ValidationOptions,
  ValueOf,
  ValuesOf,
} from '../types';
import type { DraftOptions } from './draft';
import type { LayoutItem, Options } from './plan';
import type { SchemaMessages } from './wording';

type Input<S extends StandardSchemaV1> = StandardSchemaV1.InferInput<S>;
type Output<S extends StandardSchemaV1> = StandardSchemaV1.InferOutput<S>;

/** A coerced or preprocessed input is `unknown`; its field holds what the schema makes of it. */
type Known<In, Out> = NonNullable<unknown extends In ? Out : In>;

type PartFor<In, Out> = PartForKnown<Known<In, Out>, NonNullable<Out>>;

type PartForKnown<T, Out> = [T] extends [boolean]
  ? Field<boolean>
  : [T] extends [string | number | bigint | Date | Blob | ReadonlySet<unknown>]
    ? Field<string extends T ? T : T | undefined>
    : [T] extends [readonly (infer Item)[]]
      ? FormArray<PartFor<Item, Out extends readonly (infer OutItem)[] ? OutItem : unknown>>
      : [T] extends [object]
        ? string extends keyof T
          ? Field<T | undefined>
          : FormGroup<PartsFor<T, Out>>
        : Field<unknown>;

type KeysOfAny<T> = T extends unknown ? keyof { [K in keyof T as string extends K ? never : K]: 0 } : never;
type ValueInAny<T, K> = T extends unknown ? (K extends keyof T ? T[K] : never) : never;

/** A union has the fields of all its branches. */
type PartsFor<In, Out> = {
  readonly [K in KeysOfAny<In>]: K extends keyof In
    ? PartFor<In[K], K extends keyof Out ? Out[K] : unknown>
    : PartFor<ValueInAny<In, K>, ValueInAny<Out, K>> & InSomeBranches;
};

/** The fields, groups and arrays of a form made from `S`. */
export type SchemaParts<S extends StandardSchemaV1> = PartsFor<Input<S>, Output<S>>;

/** A record as it is stored or, where the schema has no codec, as it is typed. */
type Loadable<S extends StandardSchemaV1> = PartialValues<Input<S>> | PartialValues<Output<S>>;

/** A form made from `S`. Its submit handler gets the schema's output. */
export type FormFromSchema<S extends StandardSchemaV1> = Form<SchemaParts<S>, Output<S>, Loadable<S>> & {
  /** The loaded record with the edits of the last submit, and nothing else that parsing has changed or left out. */
  readonly record: ReadonlySignal<Output<S> | undefined>;
  /** Whether a draft was put back into the form. */
  readonly restored: ReadonlySignal<boolean>;
};

type Override<Part> = Appearance &
  ValidationOptions<ValueOf<Part>> & {
    initial?: PartialValues<ValueOf<Part>>;
    /** Refuses a blank, though the schema allows one. With `when`, that holds only while the field is shown. */
    required?: boolean;
  } & (Part extends { fields: infer F }
    ? { fields?: Overrides<F>; layout?: readonly LayoutItem<keyof F & string>[] }
    : Part extends { items: () => readonly (infer Row)[] }
      ? { item?: Override<Row> }
      : Pick<FieldConfig<ValueOf<Part>>, 'parse' | 'format'>);

type Overrides<F> = {
  [K in keyof F]?: Override<F[K]> & {
    /** While this is falsy, the field is hidden, not validated and left out of the values. */
    when?: (siblings: ValuesOf<F>) => unknown;
    /** Gives the field's value, which is then shown and sent, and cannot be edited. */
    compute?: (siblings: ValuesOf<F>) => ValueOf<F[K]>;
    /** What can be chosen. A function runs again when a sibling or a signal that it has read changes. */
    options?: Options | ((siblings: ValuesOf<F>, context: { signal: AbortSignal }) => Options | PromiseLike<Options>);
  };
};

export interface SchemaFormOptions<S extends StandardSchemaV1> {
  /** The first baseline. What it leaves out starts at the schema's default, or else blank. */
  initial?: Loadable<S>;
  /** With `'blank'`, a number that has no default starts empty. `'zero'` by default. */
  start?: 'zero' | 'blank';
  /** Starting values, labels, conditions, and validators that run beside the schema's. Reach inside with `fields` or `item`. */
  overrides?: Overrides<SchemaParts<S>>;
  /** How numbers and dates are typed, such as `'de'`. */
  locale?: string;
  /** Keeps the edits in a storage until they are saved, and puts them back when the form is made again. A key, or options. */
  draft?: string | DraftOptions;
  messages?: Partial<SchemaMessages>;
}
