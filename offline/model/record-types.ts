// A model's records, as a device reads and writes them.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Definitions, RecordOf } from '../../model/index';
import type { Key } from '../types';

type Definition = Definitions[string];
type KeyField<C> = C extends { keyField: infer Field extends string } ? Field : 'id';
type GeneratedField<C> = C extends { generated: infer Fields } ? keyof Fields : never;
export type Flat<T> = { [K in keyof T]: T[K] };

type Optional<T, Fields> = [Fields] extends [never]
  ? T
  : T extends unknown
    ? Flat<
        { [K in keyof T as K extends Fields ? never : K]: T[K] } & {
          [K in keyof T as K extends Fields ? K : never]?: T[K] | undefined;
        }
      >
    : never;

export type KeyOf<C extends Definition> =
  RecordOf<C> extends { [K in KeyField<C>]?: infer Value } ? Extract<Value, Key> : Key;

/** A record as a device has it. Its generated fields are `undefined` until the server has given them. */
export type ModelRecord<C extends Definition> = Optional<RecordOf<C>, Exclude<GeneratedField<C>, KeyField<C>>>;

/** A record as it is written. It needs no generated field, and no key that is a number or is named `id`. */
export type ModelInput<C extends Definition> = Optional<
  StandardSchemaV1.InferInput<C['schema']>,
  GeneratedField<C> | (KeyOf<C> extends number ? KeyField<C> : KeyField<C> & 'id')
>;
