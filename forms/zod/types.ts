import type { StandardSchemaV1 } from '@standard-schema/spec';
import type {
  Field,
  FieldConfig,
  Form,
  FormArray,
  FormGroup,
  PartialValues,
  ValidationOptions,
  ValueOf,
} from '../types';

type Input<S extends StandardSchemaV1> = StandardSchemaV1.InferInput<S>;
type Output<S extends StandardSchemaV1> = StandardSchemaV1.InferOutput<S>;

/** A coerced or preprocessed input is `unknown`; its field holds what the schema makes of it. */
type Known<In, Out> = NonNullable<unknown extends In ? Out : In>;

type PartFor<In, Out> = PartForKnown<Known<In, Out>, NonNullable<Out>>;

type PartForKnown<T, Out> = [T] extends [boolean]
  ? Field<boolean>
  : [T] extends [string | number]
    ? Field<string extends T ? string : T | undefined>
    : [T] extends [readonly (infer Item)[]]
      ? FormArray<PartFor<Item, Out extends readonly (infer OutItem)[] ? OutItem : unknown>>
      : [T] extends [Record<string, unknown>]
        ? FormGroup<PartsFor<T, Out>>
        : Field<unknown>;

type PartsFor<In, Out> = {
  readonly [K in keyof In as string extends K ? never : K]-?: PartFor<In[K], K extends keyof Out ? Out[K] : unknown>;
};

/** The fields, groups and arrays of a form made from `S`. */
export type SchemaParts<S extends StandardSchemaV1> = PartsFor<Input<S>, Output<S>>;

/** A form made from `S`. Its submit handler gets the schema's output. */
export type FormFromSchema<S extends StandardSchemaV1> = Form<SchemaParts<S>, Output<S>, PartialValues<Input<S>>>;

type Override<Part> = ValidationOptions<ValueOf<Part>> & { initial?: PartialValues<ValueOf<Part>> } & (Part extends {
    fields: infer F;
  }
    ? { fields?: Overrides<F> }
    : Part extends { items: () => readonly (infer Row)[] }
      ? { item?: Override<Row> }
      : Pick<FieldConfig<ValueOf<Part>>, 'parse'>);

type Overrides<F> = { [K in keyof F]?: Override<F[K]> };

export interface SchemaFormOptions<S extends StandardSchemaV1> {
  /** The first baseline. What it leaves out starts at the schema's default, or else blank. */
  initial?: PartialValues<Input<S>>;
  /** Starting values, and validators that run beside the schema's. Reach inside with `fields` or `item`. */
  overrides?: Overrides<SchemaParts<S>>;
}
