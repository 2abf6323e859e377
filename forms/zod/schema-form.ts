import { createForm } from '../form';
import { defineChildren, type Override, validationOf } from './definitions';
import type { ZodSchema } from './internals';
import { parseLater, parseNow, withoutAsyncChecks } from './parser';
import { readFormShape } from './shape';
import type { FormFromSchema, SchemaFormOptions } from './types';
import { toGivenValue, toInput, toStartingValue } from './values';

/**
 * Makes a form with a field for each property of a Zod object. Its submit handler gets the parsed output.
 * @example
 * const form = createFormFromSchema(z.object({ name: z.string().trim().min(1) }), { initial: site });
 * await form.submit((output) => save(output));
 */
export function createFormFromSchema<S extends ZodSchema>(
  schema: S,
  options: NoInfer<SchemaFormOptions<S>> = {},
): FormFromSchema<S> {
  const shape = readFormShape(schema);
  const isDeclaredAsync = withoutAsyncChecks(shape.schema) !== shape.schema;
  const fields = defineChildren(shape, toStartingValue(shape), options.overrides as Override['fields']);
  const form = createForm(fields, validationOf(shape, {}), (values) => {
    const input = toInput(shape, values);
    return (!isDeclaredAsync && parseNow(shape.schema, input)) || parseLater(shape.schema, input);
  }) as FormFromSchema<S>;
  const load = form.load as (values: unknown) => void;
  if (options.initial) load(toGivenValue(shape, options.initial, false));
  return { ...form, load: (values) => load(toGivenValue(shape, values, true)) };
}
