// What an app writes in `defineModel`, and what the compiler makes of it.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Row } from '../changes';

type Atom = Date | Blob | ReadonlySet<unknown> | ReadonlyMap<unknown, unknown>;

/** A field's name, with dots between nested ones. A list is passed through, so `lines.product` is that of every line. */
export type FieldPath<T, Levels extends unknown[] = []> = Levels['length'] extends 6
  ? never
  : T extends readonly (infer Item)[]
    ? FieldPath<Item, [...Levels, 0]>
    : T extends Atom
      ? never
      : T extends object
        ? { [K in keyof T & string]-?: K | `${K}.${FieldPath<T[K], [...Levels, 0]>}` }[keyof T & string]
        : never;

/** The fields of a record, or of any branch of a union. */
export type FieldName<T> = T extends unknown ? keyof T & string : never;

export type OnDelete = 'restrict' | 'cascade' | 'unset';

export type Generated = 'sequence' | 'createdAt' | 'updatedAt' | 'createdBy' | 'updatedBy';

export interface CollectionDefinition<T = Row, Name extends string = string> {
  /** Checks every write. What it returns is stored, so it must accept its own output. */
  schema: StandardSchemaV1<unknown, T>;
  /** `'id'` by default. */
  keyField?: FieldName<T>;
  /** The field that names a record. By default `name`, `title` or `label`, or else the key. */
  title?: FieldName<T> | ((record: T) => string);
  /** The version of the records' shape. 1 by default. */
  version?: number;
  /** Brings a record from an older version to `version`. It must keep the key. */
  migrate?: (record: Row, fromVersion: number) => unknown;
  /** Takes a record back to an older version, for devices that are still on it. */
  revert?: (record: Row, toVersion: number) => unknown;
  /** The fields that hold other records' keys. `onDelete` is `'restrict'` by default. */
  references?: { readonly [Path in FieldPath<T>]?: Name | { readonly to: Name; readonly onDelete?: OnDelete } };
  /** No two records share a value here. The fields of an inner list are unique together. */
  unique?: readonly (FieldPath<T> | readonly FieldPath<T>[])[];
  /** The fields that the server fills in. */
  generated?: { readonly [Field in FieldName<T>]?: Generated };
  /** The fields that lists are filtered or sorted by. */
  indexes?: readonly FieldPath<T>[];
  /** Whether the server keeps who changed what: for ever, or for so many days. */
  history?: boolean | { readonly days: number };
}

/** Any model's collections, by name. */
export type Definitions = { readonly [name: string]: { readonly schema: StandardSchemaV1 } };

/** A collection's stored record. */
export type RecordOf<D extends Definitions[string]> = StandardSchemaV1.InferOutput<D['schema']>;

/** Refuses the options and fields that do not exist, which inference would take in as they are. */
export type Strict<D, R> = {
  [Name in keyof D]: {
    [Option in keyof D[Name]]: Option extends 'references' | 'generated'
      ? { [Path in keyof D[Name][Option]]: Path extends FieldPath<R[Name & keyof R]> ? unknown : never }
      : Option extends keyof CollectionDefinition
        ? unknown
        : never;
  };
};

export interface Reference {
  /** The collection that holds it. */
  readonly from: string;
  readonly field: string;
  readonly to: string;
  readonly onDelete: OnDelete;
}

/** One collection of a model, with its defaults filled in. */
export interface CollectionModel {
  readonly name: string;
  readonly schema: StandardSchemaV1;
  readonly keyField: string;
  /** Whether a record that comes without a key gets the next number. */
  readonly numbersKeys: boolean;
  /** The collection that gives its keys: itself or, where the key is a reference, the one that this leads to. */
  readonly keysFrom: string;
  readonly title: string | ((record: Row) => string);
  readonly version: number;
  readonly migrate?: (record: Row, fromVersion: number) => unknown;
  readonly revert?: (record: Row, toVersion: number) => unknown;
  readonly references: readonly Reference[];
  /** The references that lead here. */
  readonly referrers: readonly Reference[];
  readonly unique: readonly (readonly string[])[];
  readonly generated: ReadonlyMap<string, Generated>;
  readonly indexes: readonly string[];
  /** For how many days history is kept: 0 for not at all, and `Infinity` for ever. */
  readonly historyDays: number;
}

/** An app's data, described once for the server, the device and the screens. */
export interface Model<D extends Definitions = Definitions> {
  /** As it was given. */
  readonly definitions: D;
  readonly collections: ReadonlyMap<string, CollectionModel>;
}
