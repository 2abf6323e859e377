// A schema may put another value in the place of one that it is given. A screen has to show that one, or refuse.
import { deepEqual } from '../../runtime/internal';
import { kindOfShape } from '../kinds/kind-of';
import { encodeFrom } from './codecs';
import type { Schema } from './layer';
import { mapParts } from './map-parts';
import { parseNow, parsePart } from './parse-part';
import { isGroup, type Shape } from './shape';

export function hasFallback({ layers }: Shape): boolean {
  return layers.some(({ fallback }) => fallback);
}

interface Caught {
  /** The schema that refuses the value. */
  strict: Schema;
  /** The fallback, as an input. */
  value: unknown;
}

/** Gives nothing unless the shape's own fallback takes the place of `input`. */
export function findCaught(shape: Shape, input: unknown): Caught | undefined {
  for (const [at, layer] of shape.layers.entries()) {
    const { fallback } = layer;
    if (input === undefined && layer.preset) return;
    const result = fallback && parseNow(fallback.strict, input)?.issues && parseNow(fallback.lenient, input);
    if (!fallback || !result || result.issues) continue;
    // The layers around it may let a blank through, or hand it something else.
    const mayNotReach =
      shape.layers.slice(0, at).some(({ isPreprocess }) => isPreprocess) || ((input ?? '') === '' && shape.absent);
    if (mayNotReach && !deepEqual(parsePart(shape, input)?.value, result.value)) return;
    return { strict: fallback.strict, value: encodeFrom(shape, layer, result.value) };
  }
}

/** The input that the schema takes in the place of `input`, if it replaces that. */
export function replacementOf(shape: Shape, input: unknown): { value: unknown } | undefined {
  const isReplaced = input === null && shape.layers.some(({ replacesNull }) => replacesNull);
  return isReplaced ? { value: shape.preset?.() } : findCaught(shape, input);
}

/** A loaded value as its schema reads it. An object or a list keeps its parts, each of which can be mended. */
export function withReplacements(shape: Shape, value: unknown): unknown {
  if (value === undefined) return value;
  const hasParts = (isGroup(shape) || shape.type === 'array') && typeof value === 'object' && value !== null;
  // A form reads a date from what JSON made of it.
  const input = shape.type === 'date' ? kindOfShape(shape).fromJson?.(value) : value;
  const replacement = hasParts ? undefined : replacementOf(shape, input);
  return replacement ? replacement.value : mapParts(shape, value, withReplacements);
}
