import type { RestSource } from '../../http/index';
import type { SchemaField } from '../../model/index';
import {
  childrenOf,
  describeDeeply,
  encodeValue,
  findOneWay,
  hasCodec,
  type Overlay,
  readRecordShape,
  sourceSchemas,
  withDefaults,
} from '../../model/internal';
import { createId, type OfflineStore } from '../../offline/index';
import { HaversackError, type Signal, signal, toValue } from '../../runtime/index';
import { isBlank, type Key, type Row, type Schema } from '../schema';
import { fromOffline } from './offline-source';
import type { CollectionOptions, Column } from './options';
import { fromRest } from './rest-source';
import type { Source } from './source';

/** A kind of record, with where it is kept and how it is shown. Give it to `Admin` or to any one screen. */
export interface Collection {
  readonly name: string;
  readonly label: string;
}

/** The private side of a collection, for the screens. */
export interface Model extends Collection {
  options: CollectionOptions<Schema, Row>;
  source: Source;
  store: OfflineStore<Row> | undefined;
  keyField: string;
  /** Whether a person never sees or types the key. */
  isKeyMade: boolean;
  fields: SchemaField[];
  columns: (Column<Row> & { label: string; info?: SchemaField })[];
  /** Keys whose deletion can still be undone. */
  leaving: Signal<ReadonlySet<string>>;
  /** For each deletion that is not over, a function that carries it out now, and resolves when it is done. */
  deletions: Set<() => Promise<void> | undefined>;
  keyOf(record: Row): Key;
  /** A field's value as its form shows it: back through its codec, and with its default where the record lacks it. */
  shown(key: string, stored: unknown): unknown;
  titleOf(record: Row): string;
  referenceOf(field: string): Model | undefined;
  can(what: keyof NonNullable<Model['options']['can']>): boolean;
  /** A value for a new record's key that the schema takes. */
  makeKey(): Key;
  /** A new record as it is to be stored: without a key that is the server's to give. */
  toNew(record: Row): Row;
}

const SHOWN_AT_FIRST = 6;

/**
 * Describes a collection for the admin screens. Its source is a REST source or an offline store.
 * @example const airports = defineCollection({ name: 'airports', schema: Airport, source: createRestSource(http, 'airports') });
 */
export function defineCollection<S extends Schema>(options: CollectionOptions<S>): Collection;
export function defineCollection(options: Model['options']): Model {
  const { name, keyField = 'id', source } = options;
  const shape = readRecordShape(options.schema, options.overrides as Overlay['fields']);
  const transformed = findOneWay(shape);
  if (transformed)
    throw new HaversackError(
      'admin/one-way-transform',
      `The schema of "${name}" transforms ${transformed.length > 0 ? `"${transformed.join('.')}"` : 'the whole record'}, which would be transformed again at each save. Use a codec, or describe the value as it is stored.`,
    );
  const shapes = new Map(childrenOf(shape, undefined));
  const fields = [...shapes].map(describeDeeply);
  const shown = (field: string, stored: unknown): unknown => {
    const own = shapes.get(field);
    return own ? withDefaults(own, encodeValue(own, stored)) : stored;
  };
  const fieldOf = (key: string, option: string): SchemaField => {
    const info = fields.find((each) => each.key === key);
    if (info) return info;
    throw new HaversackError(
      'admin/unknown-field',
      `The ${option} of "${name}" names "${key}", which its schema does not have.`,
    );
  };
  const key = fieldOf(keyField, 'keyField');
  for (const field of Object.keys(options.references ?? {})) fieldOf(field, 'references');
  for (const field of options.filters ?? []) fieldOf(field, 'filters');
  const store = 'conflicts' in source ? (source as OfflineStore<Row>) : undefined;
  const isDecoded = hasCodec(shape) && decodes(sourceSchemas.get(source));
  if (isDecoded && store)
    throw new HaversackError(
      'admin/one-way-transform',
      `The offline store of "${name}" has a codec in its schema, which would decode a record again at each write. Give the store and the server the schema of what is stored.`,
    );
  // Two devices that are offline cannot agree on the next number.
  const isKeyMade = keyField === 'id' && (key.type === 'string' || !store);
  const title =
    options.title ?? ['name', 'title', 'label'].find((each) => fields.some((info) => info.key === each)) ?? keyField;

  const visible = fields.filter((info) => info.widget !== 'password' && !(isKeyMade && info === key));
  const first = visible.filter(fitsCell).slice(0, SHOWN_AT_FIRST);
  const columns = (options.columns ?? visible.map((info) => ({ key: info.key, hidden: !first.includes(info) }))).map(
    (given) => {
      const column: Column<Row> = typeof given === 'string' ? { key: given } : given;
      const info = column.show ? fields.find((each) => each.key === column.key) : fieldOf(column.key, 'columns');
      return { ...column, info, label: column.label ?? info?.label ?? column.key };
    },
  );

  return {
    name,
    label: options.label ?? name.replace(/[-_]/g, ' ').replace(/^./, (letter) => letter.toUpperCase()),
    options,
    store,
    keyField,
    isKeyMade,
    fields,
    columns,
    source: store
      ? fromOffline(store, keyField, { fields, shown })
      : fromRest(source as RestSource<Row>, keyField, { shape, fields, isDecoded }),
    shown,
    leaving: signal<ReadonlySet<string>>(new Set()),
    deletions: new Set(),
    keyOf: (record) => record[keyField] as Key,
    titleOf(record) {
      const text = typeof title === 'function' ? title(record) : record[title];
      return String(isBlank(text) ? record[keyField] : text);
    },
    referenceOf: (field) => toValue(options.references?.[field]) as Model | undefined,
    can: (what) => toValue(options.can?.[what] ?? true),
    makeKey() {
      if (key.type === 'number') return Math.max(1, key.constraints?.min ?? 1);
      return /uuid|guid/.test(key.format ?? '')
        ? createId().replace(/(.{8})(.{4}).(...).(...)/, '$1-$2-4$3-8$4-')
        : createId();
    },
    toNew: (record) => (isKeyMade && key.type === 'number' ? { ...record, [keyField]: undefined } : record),
  };
}

function decodes(schema: Schema | undefined): boolean {
  try {
    return hasCodec(readRecordShape(schema));
  } catch {
    // It cannot be looked into, and only Zod has codecs.
    return false;
  }
}

function fitsCell({ type, kind = type, constraints, widget }: SchemaField): boolean {
  return (
    /^(string|number|bigint|boolean|date|enum)$/.test(kind) &&
    !(type === 'string' && (widget === 'textarea' || (constraints?.max ?? 0) > 255))
  );
}
