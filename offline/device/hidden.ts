// A device never gets the fields that are hidden from its user, so its writes cannot be asked to have them.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { getOwn, isPlainObject } from '../../runtime/internal';
import type { Row } from '../protocol/messages';

type Result = StandardSchemaV1.Result<unknown>;

/** A schema's result, without its complaints that hidden fields are missing and without its defaults for them. */
export function exceptHidden(result: Result, input: unknown, hidden: readonly string[] | undefined): Result {
  if (!hidden) return result;
  if (!result.issues)
    return { value: hidden.reduce((output, field) => withoutDefault(output, input, field.split('.')), result.value) };
  const issues = result.issues.filter(({ path = [] }) => {
    const keys = Array.from(path, (part) => (typeof part === 'object' ? part.key : part));
    const given = keys.reduce((at, key) => (at as Record<PropertyKey, unknown> | undefined)?.[key], input);
    return given !== undefined || !hidden.includes(keys.filter((key) => typeof key !== 'number').join('.'));
  });
  return issues.length > 0 ? { issues } : { value: input };
}

function withoutDefault(output: unknown, input: unknown, path: string[]): unknown {
  const [name, ...rest] = path;
  if (name === undefined) return input === undefined ? undefined : output;
  if (Array.isArray(output))
    return output.map((item, index) => withoutDefault(item, (input as unknown[] | undefined)?.[index], path));
  if (!isPlainObject(output)) return output;
  const value = withoutDefault(getOwn(output, name), (input as Row | undefined)?.[name], rest);
  const copy = { ...output, [name]: value };
  if (value === undefined) delete copy[name];
  return copy;
}
