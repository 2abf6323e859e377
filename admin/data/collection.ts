import type { RestSource } from '../../http/index';
import type { CollectionModel } from '../../model/index';
import {
  childrenOf,
  describeDeeply,
  encodeValue,
  findOneWay,
  hasCodec,
  loosen,
  type Overlay,
  readRecordShape,
  recordFieldsOf,
  type Shape,
  sourceSchemas,
  withDefaults,
  withReplacements,
} from '../../model/internal';
import type { ModelStore, OfflineStore } from '../../offline/index';
import { computed, HaversackError, type Signal, signal, toValue } from '../../runtime/index';
import { isBlank, type Key, type Row, type Schema } from '../schema';
import { defaultColumns, type ListColumn } from './columns';
import { type Field, markReference, stepsTo, withoutFields } from './fields';
import { describeGiven, type Given } from './given';
import { fromOffline } from './offline-source';
import type { CollectionOptions, Column } from './options';
import { createPaths, type Paths } from './paths';
import { fromRest } from './rest-source';
import type { Source } from './source';

/** A kind of record, with where it is kept and how it is shown. Give it to `Admin` or to any one screen. */
export interface Collection {
  readonly name: string;
  readonly label: string;
}

/** The private side of a collection, for the screens. */
export interface Model extends Collection, Given, Paths {
  options: CollectionOptions<Schema, Row>;
  /** Absent for a collection that is not one of a model's. */
  relations: Relations | undefined;
  source: Source;
  store: OfflineStore<Row> | undefined;
  keyField: string;
  /** The record's own fields, without those that are hidden from this user. It is live, as are the next three. */
  fields(): Field[];
  /** Those of them that a list or a record's page shows. */
  facts(): Field[];
  columns(): ListColumn[];
  /** The schema of what a person gives, which needs no generated or hidden field. */
  inputSchema(): Schema;
  /** Keys whose deletion can still be undone. */
  leaving: Signal<ReadonlySet<string>>;
  /** For each deletion that is not over, a function that carries it out now, and resolves when it is done. */
  deletions: Set<() => Promise<void> | undefined>;
  keyOf(record: Row): Key;
  /** A field's value as its form shows it: back through its codec, and with its default where the record lacks it. */
  shown(key: string, stored: unknown, record?: Row): unknown;
  /** A field as the branch that a record is of has it, or nothing if that lacks it. */
  fieldIn(record: Row, info: Field): Field | undefined;
  titleOf(record: Row, texts: { notYetGiven: string }): string;
  can(what: keyof NonNullable<Model['options']['can']>): boolean;
  /** Throws if a column or a filter names no field. The collections that it refers to must be there by then. */
  checkNames(): void;
}

/** What a model knows of a collection, beyond what its options can say. */
export interface Relations {
  rules: CollectionModel;
  /** False for one that is only referred to. */
  hasScreens: boolean;
  /** The fields of other collections that keep a record from being deleted. */
  restrictions(): { from: Model; field: string }[];
}

/**
 * Describes a collection for the admin screens. Its source is a REST source or an offline store.
 * @example const airports = defineCollection({ name: 'airports', schema: Airport, source: createRestSource(http, 'airports') });
 */
export function defineCollection<S extends Schema>(options: CollectionOptions<S>): Collection;
export function defineCollection(options: Model['options']): Model {
  const collection = createCollection(options, undefined);
  collection.checkNames();
  return collection;
}

export function createCollection(options: Model['options'], relations: Relations | undefined): Model {
  const { name, keyField = 'id', schema } = options;
  const shape = readRecordShape(schema, options.overrides as Overlay['fields']);
  const transformed = findOneWay(shape);
  if (transformed)
    throw new HaversackError(
      'admin/one-way-transform',
      `The schema of "${name}" transforms ${transformed.length > 0 ? `"${transformed.join('.')}"` : 'the whole record'}, which would be transformed again at each save. Use a codec, or describe the value as it is stored.`,
    );
  const store = 'conflicts' in options.source ? (options.source as OfflineStore<Row>) : undefined;
  const isDecoded = hasCodec(shape) && decodes(sourceSchemas.get(options.source));
  if (isDecoded && store)
    throw new HaversackError(
      'admin/one-way-transform',
      `The offline store of "${name}" has a codec in its schema, which would decode a record again at each write. Give the store and the server the schema of what is stored.`,
    );
  const { newKey } = (store ?? {}) as Partial<ModelStore>;

  const shapes = new Map(recordFieldsOf(shape));
  const all: Field[] = [...shapes].map(describeDeeply);
  const hidden = (): readonly string[] => source.hidden();
  const shapeIn = (record: Row | undefined, field: string): Shape | undefined =>
    record && shape.type === 'union' ? new Map(childrenOf(shape, record)).get(field) : shapes.get(field);
  function shown(field: string, stored: unknown, record?: Row): unknown {
    const own = shapeIn(record, field);
    // A default must not pass for a value that is hidden.
    return own
      ? withoutFields({ [field]: withDefaults(own, withReplacements(own, encodeValue(own, stored))) }, hidden())[field]
      : stored;
  }
  const follows = Boolean(relations && (!store || newKey));
  const paths = createPaths({ options, fields: all, shown, hidden, follows });
  const source: Source = store
    ? fromOffline(store, keyField, paths)
    : fromRest(options.source as RestSource<Row>, keyField, { shape, fields: all, isDecoded, paths });

  function fieldOf(key: string, option: string): Field {
    const info = paths.fieldAt(key);
    if (info) return info;
    throw new HaversackError(
      'admin/unknown-field',
      `The ${option} of "${name}" names "${key}", which its schema does not have.`,
    );
  }
  const key = fieldOf(keyField, 'keyField');
  for (const [field, reference] of Object.entries(options.references ?? {})) {
    // A model has checked its own, which may lie where a form does not look.
    if (!relations) fieldOf(field, 'references');
    for (const info of stepsTo(all, field).at(-1) ?? []) markReference(info, reference as Field['reference']);
  }
  const chosen = computed(() =>
    options.columns?.map((given): ListColumn => {
      const column: Column<Row> = typeof given === 'string' ? { key: given } : given;
      const info = column.show ? paths.fieldAt(column.key) : fieldOf(column.key, 'columns');
      return { ...column, info, label: column.label ?? info?.label ?? column.key };
    }),
  );

  const given = describeGiven({ key, rules: relations?.rules, isOffline: Boolean(store), newKey });
  const fields = computed(() => all.filter((info) => !hidden().includes(info.key)));
  const isUnseen = (info: Field): boolean =>
    info.widget === 'password' || (info === key && given.isKeyMade && !given.generated.includes(keyField));
  const facts = computed(() => fields().filter((info) => !isUnseen(info)));
  const title = options.title ?? ['name', 'title', 'label'].find((each) => shapes.has(each)) ?? keyField;

  return {
    ...given,
    ...paths,
    name,
    label: options.label ?? name.replace(/[-_]/g, ' ').replace(/^./, (letter) => letter.toUpperCase()),
    options,
    relations,
    source,
    store,
    keyField,
    fields,
    facts,
    columns: computed(() => chosen()?.filter((column) => !paths.isHidden(column.key)) ?? defaultColumns(facts())),
    inputSchema: computed(() =>
      loosen(
        schema,
        [...given.generated, ...hidden()].map((field) => field.split('.')),
        'optional',
      ),
    ),
    shown,
    fieldIn(record, info) {
      if (shape.type === 'object' || !shapes.has(info.key)) return info;
      const own = shapeIn(record, info.key);
      return own && (info.kind === 'union' ? { ...describeDeeply([info.key, own]), reference: info.reference } : info);
    },
    leaving: signal<ReadonlySet<string>>(new Set()),
    deletions: new Set(),
    keyOf: (record) => record[keyField] as Key,
    titleOf(record, { notYetGiven }) {
      const isProvisional = given.isProvisional(record[keyField]);
      const lacking = given.generated.filter((field) => record[field] === undefined);
      if (isProvisional) lacking.push(keyField);
      if (typeof title === 'string' && store && lacking.includes(title)) return notYetGiven;
      const text = typeof title === 'function' ? callTitle(title, record, lacking) : record[title];
      return isBlank(text) && isProvisional ? notYetGiven : String(isBlank(text) ? record[keyField] : text);
    },
    can: (what) => toValue(options.can?.[what] ?? true),
    checkNames() {
      for (const field of options.filters ?? []) fieldOf(field, 'filters');
      chosen.peek();
    },
  };
}

/** A title's function is written for a whole record. It gets an ellipsis for each value that is not given yet. */
function callTitle(title: (record: Row) => string, record: Row, lacking: string[]): string | undefined {
  if (lacking.length === 0) return title(record);
  try {
    return title({ ...record, ...Object.fromEntries(lacking.map((field) => [field, '…'])) });
  } catch {
    return undefined;
  }
}

function decodes(schema: Schema | undefined): boolean {
  try {
    return hasCodec(readRecordShape(schema));
  } catch {
    // It cannot be looked into, and only Zod has codecs.
    return false;
  }
}
