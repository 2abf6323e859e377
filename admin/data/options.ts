import type { LayoutItem, SchemaFormOptions, Step, Widget } from '../../forms/zod/index';
import type { RestSource } from '../../http/index';
import type { FieldPath } from '../../model/index';
import type { OfflineStore } from '../../offline/index';
import type { Live, View } from '../../runtime/index';
import type { Output, Schema } from '../schema';
import type { Collection } from './collection';

type FieldOf<T> = keyof T & string;

export interface Column<T> {
  /** A field, or any other name for a column that has a `show`. Only a field's column sorts. */
  key: FieldOf<T> | (string & {});
  label?: string;
  show?(record: T): View;
  /** Offered in the choice of columns, and off at first. */
  hidden?: boolean;
}

/** A button for the selected rows of a list, and for a record's own page. */
export interface Action<T> {
  /** The built-in ones are `export` and `delete`. */
  id?: string;
  label: string;
  danger?: boolean;
  /** What it throws is shown. Lists are read again afterwards. */
  run(records: T[]): unknown;
}

export interface CollectionOptions<S extends Schema, T = Output<S>> {
  /** Its segment in the address. */
  name: string;
  schema: S;
  source: RestSource<NoInfer<T>> | RestSource<Record<string, unknown>> | OfflineStore<NoInfer<T>, never>;
  /** `'id'` by default. An `id` is made for a new record; a person types any other key. */
  keyField?: FieldOf<NoInfer<T>>;
  /** For the menu and the list. By default, the name in words. */
  label?: string;
  /** Names one record, also where another refers to it. By default, its `name`, `title` or key. */
  title?: FieldOf<NoInfer<T>> | ((record: NoInfer<T>) => string);
  /** By default every field, with the first six that fit a cell on show. */
  columns?: readonly (FieldOf<NoInfer<T>> | Column<NoInfer<T>>)[];
  /** The fields that can be filtered by. By default, all that have a kind of filter. */
  filters?: readonly FieldOf<NoInfer<T>>[];
  /** The first order: a field, with `-` in front for downwards. */
  sort?: FieldOf<NoInfer<T>> | `-${FieldOf<NoInfer<T>>}`;
  /** 25 by default. */
  pageSize?: number;
  /** Fields that hold another collection's key, or a list of them, also inside an object or a list's items. A function lets two refer to each other. */
  references?: { readonly [K in FieldOf<NoInfer<T>> | FieldPath<NoInfer<T>>]?: Live<Collection> };
  /** As `createFormFromSchema` takes them. Labels given here also name columns and filters. */
  overrides?: NoInfer<SchemaFormOptions<S>['overrides']>;
  widgets?: Record<string, Widget>;
  steps?: readonly Step<FieldOf<NoInfer<T>>>[];
  layout?: readonly LayoutItem<FieldOf<NoInfer<T>>>[];
  /** Drawn on a record's page, under its fields. */
  below?(record: NoInfer<T>): View;
  /** Gets the built-in actions, and returns those to offer. */
  actions?(builtIn: Action<NoInfer<T>>[]): Action<NoInfer<T>>[];
  /** What is offered; all by default. This only shapes the screens: the server must enforce it. */
  can?: { [What in 'create' | 'edit' | 'delete' | 'import' | 'export']?: Live<boolean> };
}
