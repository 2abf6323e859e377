// What an app writes in `rules`, and what the compiler makes of it.
import type { ListQuery } from '../../../http/index';
import type { Definitions, FieldPath, Model, Patch, RecordOf } from '../../../model/index';
import type { Change } from '../../../model/internal';
import type { Edit, Refusal, Row } from '../../protocol/messages';
import type { CollectionOptions, CommonOptions, Session } from '../options';

type Awaitable<T> = T | Promise<T>;

export type Records<D extends Definitions> = { [Name in keyof D]: RecordOf<D[Name]> };

export interface HistoryEntry<T = Row> {
  at: Date;
  /** `null` for server code. */
  user: string | null;
  op: 'create' | 'update' | 'delete';
  changes: Change[];
  /** The record as this left it, or as it was before its deletion. Writing it restores it. */
  record: T;
}

export interface TotalsQuery extends Pick<ListQuery, 'search' | 'filters'> {
  groupBy?: string | readonly string[];
  sum?: readonly string[];
}

/** One group, with the value of each field of `groupBy` under that field's name. */
export type Totals = Row & { count: number; sum: Record<string, number> };

/** A collection as server code sees it: checked by the schema and the model, free of permissions, and synced to devices. */
export interface ServerCollection<T> {
  /** Every record, in the order of their keys. */
  list(): Promise<T[]>;
  /** One page of the records that match, as a REST list gives it. */
  find(query?: ListQuery): Promise<{ items: T[]; total: number; estimated?: true }>;
  get(key: string | number): Promise<T | undefined>;
  /** Adds a record or replaces the one with its key. */
  put(record: Partial<T>): Promise<T>;
  /** Stores all the records, or none if one is not valid. */
  putMany(records: Iterable<Partial<T>>): Promise<void>;
  /** Sets the given fields. One that is `undefined` is removed, and a number may be an `increment`. */
  update(key: string | number, patch: Patch<T>): Promise<T>;
  remove(key: string | number): Promise<void>;
  /** Counts and sums, in the order of the groups' values. */
  aggregate(query?: TotalsQuery): Promise<Totals[]>;
  /** Who changed a record, newest first. */
  history(key: string | number): Promise<HistoryEntry<T>[]>;
  eraseHistory(key: string | number): Promise<void>;
}

export interface WriteEvent<T, S> {
  /** `undefined` for a new record. */
  before: T | undefined;
  /** `undefined` for a deletion. */
  after: T | undefined;
  /** `undefined` for server code. */
  session: S | undefined;
  space: string;
}

export interface BeforeWrite<T = Row, S = Session, R = Record<string, Row>> extends WriteEvent<T, S> {
  /** Reads and writes in the same transaction. */
  collection<Name extends keyof R & string>(name: Name): ServerCollection<R[Name]>;
}

export interface AfterWrite<T = Row, S = Session> extends WriteEvent<T, S> {
  /** Names this write, and is the same at every try. */
  id: string;
  /** The record's key. */
  key: string;
}

/** A mutation from a device that the server would not take. */
export interface RefusedEdit {
  id: string;
  user: string;
  at: Date;
  edits: Edit[];
  refusal: Refusal;
}

type ScopeValue = string | number | bigint | boolean | Date | null | undefined;

/** The fields' values, of which a record must have one each. `true` is every record, and `false` none. */
export type Scope<Path extends string = string> =
  boolean | { readonly [Field in Path]?: ScopeValue | readonly ScopeValue[] };

export interface FieldRules<S = Session> {
  /** A user who fails this is never sent the field, and cannot write it. */
  canRead?: (session: S) => Awaitable<boolean>;
  canWrite?: (session: S) => Awaitable<boolean>;
}

export interface CollectionRules<
  T = Row,
  S = Session,
  R = Record<string, Row>,
  Path extends string = string,
  Field extends string = string,
> extends Pick<CollectionOptions<T, S>, 'canRead' | 'canWrite'> {
  /** The records that a user has to do with, answered from an index. `'job.crew'` follows a reference. */
  scope?: (session: S) => Awaitable<Scope<Path>>;
  fields?: { readonly [Name in Field]?: FieldRules<S> };
  /** Runs in the write's transaction. It may return the record to store, or throw a `RefusedError`. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a hook that returns nothing must fit
  beforeWrite?: (write: BeforeWrite<T, S, R>) => Awaitable<T | undefined | void>;
  /** Runs after the commit, at least once. */
  afterWrite?: (write: AfterWrite<T, S>) => unknown;
  /** Whether a user may see and dismiss another's refused edit. */
  canReview?: (session: S, refused: RefusedEdit) => Awaitable<boolean>;
  /** The version of records that were stored without one, for `migrate`. */
  storedVersion?: number;
}

type Target<Given> = Given extends { to: infer To } ? To : Given;

/** A collection's own fields, and those of the records that it refers to. */
type ScopePath<D extends Definitions, Name, Levels extends unknown[] = []> = Name extends keyof D
  ?
      | FieldPath<RecordOf<D[Name]>>
      | (Levels['length'] extends 3
          ? never
          : D[Name] extends { references: infer Given }
            ? { [F in keyof Given & string]: `${F}.${ScopePath<D, Target<Given[F]>, [...Levels, 0]>}` }[keyof Given &
                string]
            : never)
  : never;

export type ModelRules<D extends Definitions, S = Session> = {
  readonly [Name in keyof D]?: CollectionRules<
    RecordOf<D[Name]>,
    S,
    Records<D>,
    ScopePath<D, Name>,
    FieldPath<RecordOf<D[Name]>>
  >;
};

export interface ModelServerOptions<D extends Definitions, S extends Session = Session> extends CommonOptions<S> {
  model: Model<D>;
  /** Permissions and hooks, which stay on the server. */
  rules?: ModelRules<NoInfer<D>, NoInfer<S>>;
}
