// What the compiler makes of a model that is open on a device.
import type { Definitions } from '../../model/index';
import type { Live, ReadonlySignal } from '../../runtime/index';
import type { QueryOptions } from '../device/query';
import type { Key, OfflineStore } from '../types';
import type {
  AggregateOptions,
  Children,
  Group,
  GroupField,
  Include,
  Included,
  ModelQueryOptions,
  SumField,
} from './query-types';
import type { KeyOf, ModelInput, ModelRecord } from './record-types';

/** One collection of an open model. */
export interface ModelStore<D extends Definitions = Definitions, Name extends keyof D = keyof D>
  extends Omit<OfflineStore<ModelRecord<D[Name]>, ModelInput<D[Name]>>, 'query'> {
  /** A key for a new record. A number stands in until the server has given the real one, and goes on working after. */
  newKey(): KeyOf<D[Name]>;
  /** A live query, whose names may follow references, as in `orderBy: 'customer.name'`. */
  query<const I extends Include<D, Name> = never>(
    options?: Live<ModelQueryOptions<D, Name, I>>,
  ): ReadonlySignal<Included<D, Name, I>[]>;
  query(options?: Live<QueryOptions<ModelRecord<D[Name]>>>): ReadonlySignal<ModelRecord<D[Name]>[]>;
  /** A live query of the records in another collection that refer to this one, by any of their references. */
  children<Child extends Children<D, Name>, const I extends Include<D, Child> = never>(
    key: Live<Key | undefined>,
    collection: Child,
    options?: Live<ModelQueryOptions<D, Child, I>>,
  ): ReadonlySignal<Included<D, Child, I>[]>;
  /** Live counts and sums, in the order of the groups' values. With no `groupBy` there is one group. */
  aggregate<const By extends GroupField<D, Name> = never, const Sum extends SumField<D, Name> = never>(
    options?: Live<AggregateOptions<D, Name, By, Sum>>,
  ): ReadonlySignal<Group<D, Name, By, Sum>[]>;
}

export interface ModelControls {
  /** Resolves when every collection is in memory. Writes need not wait for it. */
  readonly ready: Promise<void>;
  /** Pushes and pulls every collection. */
  sync(): Promise<void>;
  /** Stops every store, as the end of the owner also does. */
  dispose(): void;
}

/** A model's stores, each under its collection's name. */
export type OpenModel<D extends Definitions = Definitions> = {
  readonly [Name in keyof D]: ModelStore<D, Name>;
} & ModelControls;
