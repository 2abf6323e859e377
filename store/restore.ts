import { describeFieldErrors, isPlainObject, toFieldErrors } from '../runtime/internal';
import { type Fields, fillDefaults } from './defaults';
import { unpack } from './envelope';
import type { PersistOptions } from './persist';

/** Turns stored text into fields: migrated, given new defaults, then validated. It throws if any step fails. */
export function restore<S>(
  text: string,
  defaults: Fields,
  { version = 0, migrate, schema }: PersistOptions<S>,
): Fields {
  const stored = unpack(text);
  const migrated = migrate && stored.version < version ? migrate(stored.state, stored.version) : stored.state;
  if (!isPlainObject(migrated)) throw new TypeError('migrate must return the state, as a plain object.');
  const state = fillDefaults(defaults, migrated, stored.removed);
  if (!schema) return state;

  const result = schema['~standard'].validate(state);
  if ('then' in result) {
    result.then(undefined, () => {});
    throw new TypeError('The schema must be synchronous.');
  }
  if (result.issues) throw new TypeError(describeFieldErrors(toFieldErrors(result.issues)));
  return { ...state, ...result.value };
}
