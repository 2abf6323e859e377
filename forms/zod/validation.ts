import type { ValidationOptions, Verdict } from '../types';
import type { Parser } from './parser';
import { branchOf, childrenOf, isGroup, type Shape } from './shape';
import { toInput } from './values';
import { hasAsyncCheck, withoutAsyncChecks } from './zod4';

interface Check {
  now(value: unknown): Verdict;
  later(value: unknown): Promise<Verdict> | undefined;
}

/**
 * Checks one part against its own schema, then against `extra`. A field that several branches of a union share has a
 * shape in each, and `current` says which applies.
 */
export function validationOf(
  parser: Parser,
  shapes: Shape[],
  current: () => Shape,
  extra: ValidationOptions<unknown>,
): ValidationOptions<unknown> {
  const checks = new Map(shapes.map((shape) => [shape, createCheck(parser, shape)]));
  const layers = shapes.flatMap(ownLayers);
  const validators = [...(extra.validators ?? [])];
  const asyncValidators = [...(extra.asyncValidators ?? [])];
  // An object or an array with no rule of its own is left to its children, which is what keeps a keystroke from
  // parsing the whole form.
  if (!shapes.every(hasParts) || layers.some(({ hasRules }) => hasRules)) {
    validators.unshift((value) => checks.get(current())?.now(value));
  }
  if (layers.some(({ hasCode }) => hasCode)) asyncValidators.unshift((value) => checks.get(current())?.later(value));
  return { validators, asyncValidators, debounce: extra.debounce, warnings: extra.warnings };
}

function hasParts(shape: Shape): boolean {
  return isGroup(shape) || shape.type === 'array';
}

function ownLayers(shape: Shape): Shape['layers'] {
  return shape.type === 'union'
    ? [shape, ...shape.branches.map((branch) => branch.shape)].flatMap(({ layers }) => layers)
    : shape.layers;
}

/** Whether the schema of one of the parts in `shape` throws by itself. */
function isThrownInside(parser: Parser, shape: Shape, value: unknown): boolean {
  const parts = isGroup(shape)
    ? childrenOf(shape, value).flatMap(([key, child]) =>
        Object.hasOwn(Object(value), key) ? [[child, (value as Record<string, unknown>)[key]] as const] : [],
      )
    : (value as unknown[]).map((item) => [(shape as Shape & { type: 'array' }).item, item] as const);
  try {
    for (const [part, each] of parts) parser.now(withoutAsyncChecks(part.schema), toInput(part, each));
    return false;
  } catch {
    return true;
  }
}

function createCheck(parser: Parser, shape: Shape): Check {
  let immediate: Shape['schema'] | undefined;
  // A function that returns a promise without being declared async is found out by running it.
  let isFoundAsync = false;
  const withoutAsync = (): Shape['schema'] => {
    immediate ??= withoutAsyncChecks(shape.schema);
    return immediate;
  };
  const isDeclaredAsync = (): boolean =>
    hasParts(shape) ? ownLayers(shape).some(({ schema }) => hasAsyncCheck(schema)) : withoutAsync() !== shape.schema;
  // Until a branch is chosen, the discriminator's own field says so.
  const applies = (value: unknown): boolean => shape.type !== 'union' || branchOf(shape, value) !== undefined;
  return {
    now(value) {
      if (!applies(value)) return;
      try {
        const outcome = isFoundAsync ? undefined : parser.now(withoutAsync(), toInput(shape, value));
        isFoundAsync = !outcome;
        return outcome?.errors;
      } catch (error) {
        // Code such as `new URL(text)` meets every half-typed value. A part inside that throws reports it itself.
        return hasParts(shape) && isThrownInside(parser, shape, value) ? undefined : parser.explain(error);
      }
    },
    later(value) {
      if (!applies(value) || !(isFoundAsync || isDeclaredAsync())) return;
      return parser.later(shape.schema, toInput(shape, value)).then(({ errors }) => errors);
    },
  };
}
