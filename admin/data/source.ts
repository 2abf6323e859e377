import type { FieldErrors } from '../../runtime/index';
import type { Key, Row } from '../schema';

/** What a field must be: one of some values, within bounds, or holding some text. Dates are ISO days. */
export type Filter =
  readonly (string | number)[] | { gte?: string | number; lte?: number; lt?: string; contains?: string };

export interface Query {
  search: string;
  sort: string[];
  filters: Record<string, Filter>;
  page: number;
  pageSize: number;
}

export interface Page {
  items: Row[];
  total: number;
  /** Says that `total` is an estimate. */
  estimated?: boolean;
}

/** Something that is being read. Each member is live. */
export interface Reading<T> {
  /** `undefined` until there is an answer. */
  value(): T | undefined;
  loading(): boolean;
  error(): unknown;
  retry(): void;
}

/** A record as it is now, with ways to change it that give `false` if someone else has got in between. */
export interface Hold {
  record: Row;
  update(patch: Row): Promise<boolean>;
  remove(): Promise<boolean>;
}

/** What the screens need of a REST source and of an offline store alike. */
export interface Source {
  watchPage(query: () => Query): Reading<Page>;
  /** Its value is `null` if there is no such record. */
  watchRecord(key: Key): Reading<Row | null>;
  /** A live read of a record that another refers to. Those of one moment share a request. */
  lookUp(key: Key): Row | undefined;
  find(query: Query): Promise<Page>;
  hold(key: Key): Promise<Hold | undefined>;
  /** Never replaces a record: for a key that is taken, it throws a `KeyTaken`. */
  create(record: Row): Promise<Row>;
  /** What became of a create that failed, on a server that would know it if it came again. */
  outcomeOf?(failure: unknown): 'open' | 'refused' | undefined;
  /** How many records to give `createMany` at a time. */
  readonly batchSize: number;
  /** Gives, for each record, what was thrown for it, if anything. */
  createMany(records: Row[]): Promise<unknown[]>;
  /** Call it after writing. It resolves when whatever is on the screen has been read again. */
  refresh(): Promise<void>;
  /** The dotted names that the server keeps from this user, as far as it has said. It is live. */
  hidden(): readonly string[];
  /** Finds them out for a screen that reads no record. */
  askHidden?(): void;
  errorsOf(failure: unknown): FieldErrors;
}

export class KeyTaken extends Error {}
