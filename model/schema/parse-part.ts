// Asks a part of a schema what it makes of a value, where there is no time to wait.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { impatient } from './impatient';
import type { Schema } from './layer';
import { isZodSchema } from './layers';
import { mapParts } from './map-parts';
import type { Shape } from './shape';
import { withoutAsyncChecks } from './zod4';

/** Gives nothing if the schema throws, or needs waiting for. */
export function parseNow(schema: Schema, input: unknown): StandardSchemaV1.Result<unknown> | undefined {
  try {
    if (isZodSchema(schema)) {
      const result = impatient(withoutAsyncChecks(schema)).safeParse(input);
      return result.success ? { value: result.data } : { issues: result.error.issues };
    }
    const result = schema['~standard'].validate(input);
    return result instanceof Promise ? void result.catch(() => {}) : result;
  } catch {
    return undefined;
  }
}

/** What validates a part by itself, in any library that lets it. */
export function validatorOf({ schema, layers }: Shape): Schema | undefined {
  return schema ?? layers.find(({ alone }) => alone)?.alone;
}

/** A part's output, if it takes `input`. */
export function parsePart(shape: Shape, input: unknown): { value: unknown } | undefined {
  if (!shape.schema && input === undefined && shape.absent && !shape.preset) return { value: undefined };
  const schema = validatorOf(shape);
  const result = schema && parseNow(schema, input);
  return result && !result.issues ? result : undefined;
}

/** `input` with each of its parts parsed, as far as they can be: what the shape's own transform is given. */
export function parseInside(shape: Shape, input: unknown): unknown {
  return mapParts(shape, input, (part, value) => (parsePart(part, value) ?? { value: parseInside(part, value) }).value);
}
