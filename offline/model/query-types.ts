// The names that a model's queries take, and the rows that they give.
import type { Definitions, FieldName, FieldPath } from '../../model/index';
import type { Live } from '../../runtime/index';
import type { QueryOptions } from '../device/query';
import type { Flat, ModelRecord } from './record-types';

type List<Item = unknown> = readonly Item[] | ReadonlySet<Item>;
type ItemOf<T> = T extends List<infer Item> ? Item : T;
type Rec<D extends Definitions, Name> = ModelRecord<D[Name & keyof D]>;

type References<D, Name> = D[Name & keyof D] extends { references: infer Given }
  ? { [Path in keyof Given]: Given[Path] extends { to: infer To } ? To : Given[Path] }
  : Record<never, never>;
type Link<D, Name> = keyof References<D, Name> & string;
type Target<D, Name, Path> = References<D, Name>[Path & keyof References<D, Name>];

/** The collections that refer to this one. */
export type Children<D, Name> = {
  [Other in keyof D & string]: Name extends Target<D, Other, Link<D, Other>> ? Other : never;
}[keyof D & string];

type ChildList<D extends Definitions, Name> = Exclude<Children<D, Name>, FieldName<Rec<D, Name>>>;

/** What a query can include, up to three steps away: a reference, or a collection that refers here. */
export type Include<D extends Definitions, Name, Steps extends unknown[] = []> = Steps['length'] extends 3
  ? never
  :
      | { [P in Link<D, Name>]: P | `${P}.${Include<D, Target<D, Name, P>, [...Steps, 0]>}` }[Link<D, Name>]
      | { [C in ChildList<D, Name>]: C | `${C}.${Include<D, C, [...Steps, 0]>}` }[ChildList<D, Name>];

type Under<I, Name extends string> = I extends `${Name}.${infer Rest}` ? Rest : never;
type Chosen<I, Names extends string> = Names extends unknown
  ? [Extract<I, Names | `${Names}.${string}`>] extends [never]
    ? never
    : Names
  : never;

type Joined<Held, Row> = Held extends null | undefined
  ? Held
  : Held extends List
    ? (Row | undefined)[]
    : Row | undefined;

type WithRecords<T, At extends string, D extends Definitions, Name, I, Paths> = T extends readonly (infer Item)[]
  ? WithRecords<Item, At, D, Name, I, Paths>[]
  : T extends object
    ? {
        [K in keyof T]: `${At}${K & string}` extends infer P extends string
          ? P extends Paths
            ? Joined<T[K], Included<D, Target<D, Name, P>, Under<I, P>>>
            : [Under<Paths, P>] extends [never]
              ? T[K]
              : WithRecords<T[K], `${P}.`, D, Name, I, Paths>
          : never;
      }
    : T;

/** A record with what `I` includes. One that is not on the device is `undefined`. */
export type Included<D extends Definitions, Name, I> = [I] extends [never]
  ? Rec<D, Name>
  : Flat<
      WithRecords<Rec<D, Name>, '', D, Name, I, Chosen<I, Link<D, Name>>> & {
        [C in Chosen<I, ChildList<D, Name>>]: Included<D, C, Under<I, C>>[];
      }
    >;

/** A field of the record, or of one that is up to two references away. */
type Path<D extends Definitions, Name, Steps extends unknown[] = []> =
  | FieldPath<Rec<D, Name>>
  | (Steps['length'] extends 2
      ? never
      : { [P in Link<D, Name>]: `${P}.${Path<D, Target<D, Name, P>, [...Steps, 0]>}` }[Link<D, Name>]);

type Own<T, P> = T extends readonly (infer Item)[]
  ? ItemOf<Own<Item, P>>[]
  : P extends keyof T
    ? T[P]
    : P extends `${infer Head extends keyof T & string}.${infer Rest}`
      ? Own<T[Head], Rest>
      : undefined;

type Beyond<Held, Value> = Held extends List ? ItemOf<Value>[] : Value | undefined;

/** A list, where the path passes one. */
type ValueAt<D extends Definitions, Name, P> =
  P extends FieldPath<Rec<D, Name>>
    ? Own<Rec<D, Name>, P>
    : {
        [L in Link<D, Name>]: P extends `${L}.${infer Rest}`
          ? Beyond<Own<Rec<D, Name>, L>, ValueAt<D, Target<D, Name, L>, Rest>>
          : never;
      }[Link<D, Name>];

/** A test of the record, or values that fields must equal. A list also matches one of its items. */
export type ModelWhere<D extends Definitions, Name> =
  | ((record: Rec<D, Name>) => unknown)
  | { [P in Path<D, Name>]?: Live<ValueAt<D, Name, P> | ItemOf<ValueAt<D, Name, P>> | undefined> };

type Sort<D extends Definitions, Name> = Path<D, Name> | `-${Path<D, Name>}`;

export interface ModelQueryOptions<D extends Definitions, Name, I = never>
  extends Pick<QueryOptions<unknown>, 'search' | 'limit' | 'offset'> {
  where?: ModelWhere<D, Name>;
  /** References whose keys become records, and collections whose referring records are added as a list. */
  include?: readonly I[];
  /** Fields or a comparison. Blank values go last, and the key breaks ties. */
  orderBy?: Sort<D, Name> | readonly Sort<D, Name>[] | ((a: Rec<D, Name>, b: Rec<D, Name>) => number);
}

export type GroupField<D extends Definitions, Name> = Exclude<Path<D, Name>, 'count' | 'sum'>;

export type SumField<D extends Definitions, Name> = {
  [P in Path<D, Name>]: NonNullable<ItemOf<ValueAt<D, Name, P>>> extends number ? P : never;
}[Path<D, Name>];

export interface AggregateOptions<D extends Definitions, Name, By = never, Sum = never>
  extends Pick<ModelQueryOptions<D, Name>, 'where' | 'search'> {
  groupBy?: By | readonly By[];
  /** Fields of numbers. One inside a list is added up over the items. */
  sum?: readonly Sum[];
}

type NullAsUndefined<T> = T extends null ? undefined : T;

/** The records that have the same values in `By`. */
export type Group<D extends Definitions, Name, By = never, Sum = never> = Flat<
  { [P in By & string]: NullAsUndefined<ValueAt<D, Name, P>> } & {
    count: number;
    sum: { [P in Sum & string]: number };
  }
>;
