// Joins a model's collections with their rules. The option `collections` is a model with no relations.
import type { CollectionModel, Model } from '../../model/index';
import { describeCollection, findPathFault } from '../../model/internal';
import { getOwn } from '../../runtime/internal';
import { isName, MAX_KEY_LENGTH } from '../protocol/ids';
import { badOption } from './errors';
import type { CollectionOptions } from './options';
import type { CollectionRules } from './rules/types';

export interface Collection extends CollectionModel, CollectionRules {
  /** Whether a device's version must match. */
  hasVersion: boolean;
  /** Whether it comes from `model`. In `collections`, no key is provisional, and refusals are not kept. */
  isModelled: boolean;
}

export interface Described {
  model?: Model;
  rules?: Record<string, CollectionRules | undefined>;
  collections?: Record<string, CollectionOptions>;
}

const HOOKS = ['scope', 'canRead', 'canWrite', 'beforeWrite', 'afterWrite', 'canReview'];

export function readCollections({ model, rules, collections }: Described): Map<string, Collection> {
  if (model !== undefined && collections !== undefined) throw badOption('Give "model" or "collections", not both.');
  if (model === undefined && rules !== undefined) throw badOption('"rules" needs "model".');
  const all = model === undefined ? fromOptions(collections ?? {}) : fromModel(model, rules ?? {});
  for (const { name } of all) assertName("A collection's name", name);
  return new Map(all.map((collection) => [collection.name, collection]));
}

export function assertName(what: string, name: unknown): void {
  if (!isName(name)) throw badOption(`${what} must be text of 1 to ${MAX_KEY_LENGTH} characters.`);
}

function fromOptions(collections: Record<string, CollectionOptions>): Collection[] {
  return Object.entries(collections).map(([name, options]) => {
    if (!options?.schema?.['~standard']) throw badOption(`Collection "${name}" needs a schema, such as a Zod object.`);
    const { schema, keyField, version, canRead, canWrite } = options;
    const model = describeCollection(name, { schema, keyField, version });
    return { ...model, canRead, canWrite, hasVersion: version !== undefined, isModelled: false };
  });
}

function fromModel(model: Model, all: Record<string, CollectionRules | undefined>): Collection[] {
  if (!(model?.collections instanceof Map)) throw badOption('"model" takes what defineModel() returns.');
  for (const name of Object.keys(all))
    if (!model.collections.has(name)) throw badOption(`"rules" names "${name}", which the model does not have.`);
  return Array.from(model.collections.values(), (collection) => {
    const rules = getOwn(all, collection.name) ?? {};
    assertRules(collection, rules);
    // Server code may bring numbers of its own.
    const numbered = [...collection.generated].filter(
      ([field, kind]) => kind === 'sequence' && field !== collection.keyField,
    );
    const unique = [...collection.unique, ...numbered.map(([field]) => [field])];
    return { ...collection, ...rules, unique, hasVersion: true, isModelled: true };
  });
}

/** A misspelt permission would otherwise allow everything. */
function assertRules(
  { name, schema, keyField }: CollectionModel,
  { fields = {}, storedVersion = 0, ...hooks }: CollectionRules,
): void {
  const refuse = (problem: string): never => {
    throw badOption(`The rules of "${name}" ${problem}.`);
  };
  const assertHooks = (given: object, names: string[], where = ''): void => {
    for (const [option, hook] of Object.entries(given)) {
      if (!names.includes(option)) refuse(`have no option "${option}"${where}`);
      if (hook !== undefined && typeof hook !== 'function') refuse(`need a function for "${option}"${where}`);
    }
  };
  assertHooks(hooks, HOOKS);
  if (!Number.isSafeInteger(storedVersion)) refuse('need a whole number for "storedVersion"');
  for (const [field, permissions = {}] of Object.entries(fields)) {
    const fault = findPathFault(schema, field);
    if (fault) refuse(`name "${field}" in fields, and ${fault}`);
    if (field === keyField) refuse('cannot put the key in fields');
    if (typeof permissions !== 'object' || !permissions) refuse(`need { canRead, canWrite } for "${field}"`);
    assertHooks(permissions, ['canRead', 'canWrite'], ` for "${field}"`);
  }
}
