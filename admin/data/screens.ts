// Makes the screens' collections from a model.
import { createRestSource, type HttpClient } from '../../http/index';
import type { CollectionModel, Model as DataModel, Definitions } from '../../model/index';
import type { ModelRecord, ModelWhere, OpenModel } from '../../offline/index';
import { HaversackError, type View } from '../../runtime/index';
import type { Row } from '../schema';
import { type Collection, createCollection, type Model } from './collection';
import type { CollectionOptions, Column } from './options';

/** A field of the record, of an object or a list's items in it, or of a record that it refers to. */
type Path<D extends Definitions, Name> = keyof Exclude<ModelWhere<D, Name>, (record: never) => unknown> & string;

type ScreenColumn<T, P> = P | (Omit<Column<T>, 'key'> & ({ key: P } | { key: string; show(record: T): View }));

type Own<D extends Definitions, Name extends keyof D> = CollectionOptions<D[Name]['schema'], ModelRecord<D[Name]>>;

/** How one of a model's collections is shown. Its names may follow references, as `customer.city` does. */
export interface ScreenOptions<D extends Definitions = Definitions, Name extends keyof D = keyof D>
  extends Omit<
    Own<D, Name>,
    'name' | 'schema' | 'source' | 'keyField' | 'references' | 'columns' | 'filters' | 'sort'
  > {
  /** Its segment in the address. The collection's name by default. */
  path?: string;
  /** Where this collection is kept, if not where the others are. */
  source?: Own<D, Name>['source'];
  /** By default every field, with the first six that fit a cell on show. */
  columns?: readonly ScreenColumn<ModelRecord<D[Name]>, Path<D, Name>>[];
  /** The fields that can be filtered by. By default, all of the record's own that have a kind of filter. */
  filters?: readonly Path<D, Name>[];
  /** The first order: a field, with `-` in front for downwards. */
  sort?: Path<D, Name> | `-${Path<D, Name>}`;
}

/** By collection, in the order of the menu. Those that are left out follow, and one that is `false` has no screens. */
export type Screens<D extends Definitions = Definitions> = {
  readonly [Name in keyof D]?: ScreenOptions<D, Name> | false;
};

/** An open model, or a client whose `baseUrl` is the sync server's REST face. */
export type ModelSource<D extends Definitions = Definitions> = OpenModel<D> | HttpClient;

/** Its values are the collections that have screens, in the order of the menu. */
export type Collections<D extends Definitions = Definitions> = { readonly [Name in keyof D]: Collection };

type Screen = Partial<Model['options']> & { path?: string };

/**
 * Describes each of a model's collections for the admin screens, as `<Admin model>` does. The parts take them.
 * @example
 * const { orders } = defineCollections(model, db, { orders: { columns: ['number', 'customer'] } });
 * mount(<RecordList collection={orders} />, document.body);
 */
export function defineCollections<D extends Definitions>(
  model: DataModel<D>,
  source: ModelSource<NoInfer<D>>,
  screens?: Screens<NoInfer<D>>,
): Collections<D>;
export function defineCollections(model: DataModel, source: object, given: object = {}): Collections {
  const screens = new Map<string, Screen | false | undefined>(Object.entries(given));
  const made = new Map<string, Model>();
  for (const name of screens.keys())
    if (!model.collections.has(name))
      throw new HaversackError('admin/bad-name', `"screens" has "${name}", which the model does not have.`);

  function sourceOf({ name, keyField }: CollectionModel): Model['options']['source'] {
    const client = source as HttpClient | undefined;
    if (typeof client?.get === 'function') return createRestSource(client, encodeURIComponent(name), { keyField });
    if (source && Object.hasOwn(source, name)) return (source as Row)[name] as Model['options']['source'];
    throw new HaversackError(
      'admin/no-source',
      `The source is neither an HTTP client nor an open model with "${name}".`,
    );
  }

  function describe(name: string, own: Screen): Model {
    const rules = model.collections.get(name) as CollectionModel;
    const { path = name, label = toWords(name), title = rules.title, source = sourceOf(rules), ...rest } = own;
    const references = Object.fromEntries(rules.references.map(({ field, to }) => [field, () => find(to)]));
    const { schema, keyField } = rules;
    const restrictions = (): { from: Model; field: string }[] =>
      rules.referrers.flatMap(({ from, field, onDelete }) =>
        onDelete === 'restrict' && screens.get(from) !== false && !cascadesFrom(model, name).has(from)
          ? { from: find(from), field }
          : [],
      );
    return createCollection(
      { ...rest, name: path, label, title, source, schema, keyField, references },
      { rules, restrictions, hasScreens: screens.get(name) !== false },
    );
  }

  /** One without screens is described only if something refers to it, so it may have any schema. */
  function find(name: string): Model {
    if (!made.has(name)) made.set(name, describe(name, screens.get(name) || {}));
    return made.get(name) as Model;
  }

  const collections = {};
  for (const name of new Set([...screens.keys(), ...model.collections.keys()])) {
    const enumerable = screens.get(name) !== false;
    Object.defineProperty(collections, name, { enumerable, get: () => find(name) });
    if (enumerable) find(name);
  }
  for (const collection of made.values()) collection.checkNames();
  return collections;
}

/** The collections whose records a deletion may take with it. Whether those stand in its way is the server's to say. */
function cascadesFrom(model: DataModel, name: string, found = new Set<string>()): Set<string> {
  for (const { from, onDelete } of model.collections.get(name)?.referrers ?? [])
    if (onDelete === 'cascade' && !found.has(from)) cascadesFrom(model, from, found.add(from));
  return found;
}

function toWords(name: string): string {
  const words = name.replace(/(\p{Ll})(\p{Lu})/gu, (_, end, start) => `${end} ${start.toLowerCase()}`);
  return words.replace(/[-_]/g, ' ').replace(/^./, (letter) => letter.toUpperCase());
}
