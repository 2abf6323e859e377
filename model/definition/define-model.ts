import { HaversackError } from '../../runtime/index';
import { isPlainObject } from '../../runtime/internal';
import { offersJsonSchema } from '../schema/json-schema';
import { isZodSchema } from '../schema/layers';
import { shapeOfField } from './field-shapes';
import { findPathFault } from './path-faults';
import type { CollectionDefinition, CollectionModel, Definitions, Model, Reference, Strict } from './types';

const OPTIONS = /^(schema|keyField|title|version|migrate|revert|references|unique|generated|indexes|history)$/;
const GENERATED = ['sequence', 'createdAt', 'updatedAt', 'createdBy', 'updatedBy'];
const ON_DELETE = ['restrict', 'cascade', 'unset'];

/**
 * Describes an app's collections, their relations and their rules, for the browser and the server to share.
 * @example
 * const model = defineModel({
 *   customers: { schema: Customer, unique: ['email'] },
 *   orders: { schema: Order, references: { customer: 'customers' }, generated: { number: 'sequence' } },
 * });
 */
export function defineModel<R, const D extends Definitions>(
  definitions: { [Name in keyof R]: CollectionDefinition<R[Name], NoInfer<keyof R & string>> } & D &
    NoInfer<Strict<D, R>>,
): Model<D>;
export function defineModel(definitions: Record<string, CollectionDefinition>): Model {
  if (!isPlainObject(definitions)) throw new HaversackError('model/bad-option', 'A model is an object of collections.');
  const entries = Object.entries(definitions);
  const references = entries.flatMap(([name, definition]) => readReferences(name, definition, definitions));
  const keyReferences = readKeyReferences(references, definitions);
  const collections = new Map(
    entries.map(([name, given]) => [name, readCollection(name, given, references, keyReferences)]),
  );
  return { definitions, collections };
}

function refuse(collection: string, problem: string): never {
  throw new HaversackError('model/bad-option', `Collection "${collection}" ${problem}.`);
}

function readReferences(from: string, definition: CollectionDefinition, all: object): Reference[] {
  if (!definition?.schema?.['~standard']) refuse(from, 'needs a schema, such as a Zod object');
  // Its keys, generated fields and paths all go by the types of its fields.
  if (!isZodSchema(definition.schema) && !offersJsonSchema(definition.schema))
    refuse(
      from,
      "needs a Zod schema, or a Standard Schema that offers JSON Schema. Give one of Valibot's to toStandardJsonSchema()",
    );
  return Object.entries(definition.references ?? {}).map(([field, given]) => {
    const { to, onDelete = 'restrict' } = typeof given === 'object' && given ? given : { to: given as string };
    if (!Object.hasOwn(all, to)) refuse(from, `has "${field}" refer to "${to}", which the model does not have`);
    if (!ON_DELETE.includes(onDelete))
      refuse(from, `has onDelete '${onDelete}' for "${field}". It must be one of ${ON_DELETE.join(', ')}`);
    return { from, field, to, onDelete };
  });
}

/** For each collection whose key is a reference, the one at the end of that chain. */
function readKeyReferences(all: Reference[], definitions: Record<string, CollectionDefinition>): Map<string, string> {
  const byKey = all.filter(({ from, field }) => field === (definitions[from]?.keyField ?? 'id'));
  const follow = (name: string, hops: number): string => {
    const next = byKey.find(({ from }) => from === name)?.to;
    if (hops > byKey.length) refuse(name, 'has a key that refers back to itself');
    return next === undefined ? name : follow(next, hops + 1);
  };
  return new Map(byKey.map(({ from }) => [from, follow(from, 0)]));
}

function readCollection(
  name: string,
  definition: CollectionDefinition,
  all: Reference[],
  keyReferences: Map<string, string>,
): CollectionModel {
  for (const option of Object.keys(definition)) if (!OPTIONS.test(option)) refuse(name, `has no option "${option}"`);
  if (!Array.isArray(definition.indexes ?? []) || !Array.isArray(definition.unique ?? []))
    refuse(name, 'needs lists for "unique" and "indexes"');
  const collection = describeCollection(name, definition, all, keyReferences);
  const { schema, keyField, title, references, unique, generated, indexes, version } = collection;
  const named = {
    keyField: [keyField],
    title: typeof title === 'string' ? [title] : [],
    references: references.map(({ field }) => field),
    unique: unique.flat(),
    generated: [...generated.keys()],
    indexes,
  };
  for (const [option, fields] of Object.entries(named)) {
    for (const field of fields) {
      const fault =
        typeof field === 'string' ? findPathFault(schema, field, option === 'references') : 'that is no text';
      if (fault) refuse(name, `names "${field}" in ${option}, and ${fault}`);
    }
  }
  if (unique.some(({ length }) => length === 0)) refuse(name, 'has an empty list in unique');
  for (const [field, kind] of generated) {
    if (!GENERATED.includes(kind))
      refuse(name, `generates "${field}" as '${kind}'. It must be one of ${GENERATED.join(', ')}`);
    if (field.includes('.')) refuse(name, `generates "${field}". Only a field of the record itself can be generated`);
    if (field === keyField && keyReferences.has(name)) refuse(name, 'cannot generate a key that is a reference');
    if (field === keyField && kind !== 'sequence') refuse(name, "can generate its key only as a 'sequence'");
  }
  if (!Number.isSafeInteger(version) || version < 0)
    refuse(name, `needs a whole number for its version, not ${version}`);
  if (collection.revert && !collection.migrate)
    refuse(name, 'has "revert", which needs "migrate" to take in the edits of older devices');
  if (definition.history && !(collection.historyDays > 0))
    refuse(name, 'needs true, or { days } with a number above 0, for its history');
  return collection;
}

/** Fills in a collection's defaults, and checks nothing. */
export function describeCollection(
  name: string,
  definition: CollectionDefinition,
  all: Reference[] = [],
  keyReferences: ReadonlyMap<string, string> = new Map(),
): CollectionModel {
  const { schema, keyField = 'id', version = 1, migrate, revert, history = false, indexes = [] } = definition;
  const references = all.filter(({ from }) => from === name);
  const unique = (definition.unique ?? []).map((fields) => [fields].flat());
  const generated = new Map(Object.entries(definition.generated ?? {})) as CollectionModel['generated'];
  const title = definition.title ?? ['name', 'title', 'label'].find((field) => shapeOfField(schema, field)) ?? keyField;
  const historyDays = typeof history === 'object' ? history?.days : history ? Number.POSITIVE_INFINITY : 0;
  const key = shapeOfField(schema, keyField);
  const keysFrom = keyReferences.get(name) ?? name;
  const numbersKeys = keysFrom === name && (generated.has(keyField) || (key ? key.type === 'number' : false));
  const referrers = all.filter(({ to }) => to === name);
  const rules = { references, referrers, unique, generated, indexes, historyDays };
  return { name, schema, keyField, numbersKeys, keysFrom, title, version, migrate, revert, ...rules };
}
