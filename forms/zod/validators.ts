import { absenceIn, isZodSchema, layersOf, type ParseResult, type ZodSchema } from '../../model/internal';
import { type FieldErrors, HaversackError } from '../../runtime/index';
import { getOwn, toFieldErrors } from '../../runtime/internal';
import type { Rule } from '../validators';

/** A `z.object()`. */
export interface ZodObjectSchema {
  readonly shape: Readonly<Record<string, ZodSchema>>;
}

/**
 * Makes a function that checks a whole value and returns its errors by dotted path, or `{}` if there are none.
 * @example defineForm(fields, { validators: [zodValidator(schema)] });
 */
export function zodValidator(schema: Pick<ZodSchema, 'safeParse'>): (values: unknown) => FieldErrors {
  return (values) => {
    const result = schema.safeParse(values);
    return result.success ? {} : toFieldErrors(result.error.issues);
  };
}

/**
 * Makes a validator from one property of a Zod object. It gives the first message. Empty text counts as absent if
 * the property is optional or nullable.
 * @example defineForm({ email: { initial: '', validators: [zodFieldValidator(schema, 'email')] } });
 */
export function zodFieldValidator<S extends ZodObjectSchema>(schema: S, key: keyof S['shape'] & string): Rule<unknown> {
  const [field, toInput] = pick(schema, key);
  return (value) => firstMessage(field.safeParse(toInput(value)));
}

/** As `zodFieldValidator`, for a property with an async refinement or transform. It goes in `asyncValidators`. */
export function zodAsyncFieldValidator<S extends ZodObjectSchema>(
  schema: S,
  key: keyof S['shape'] & string,
): (value: unknown) => Promise<string | null> {
  const [field, toInput] = pick(schema, key);
  return async (value) => firstMessage(await field.safeParseAsync(toInput(value)));
}

function pick({ shape }: ZodObjectSchema, key: string): [ZodSchema, (value: unknown) => unknown] {
  const field = getOwn(shape, key);
  if (!field) {
    const known = Object.keys(shape).join(', ');
    throw new HaversackError('forms/unknown-field', `The schema has no field "${key}". Its fields are: ${known}.`);
  }
  const absent = isZodSchema(field) ? absenceIn(layersOf(field)) : undefined;
  return [field, (value) => (absent && (value === '' || value == null) ? absent.value : value)];
}

function firstMessage(result: ParseResult): string | null {
  return result.success ? null : (result.error.issues[0]?.message ?? 'Invalid');
}
