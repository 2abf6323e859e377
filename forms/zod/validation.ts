import {
  hasAsyncCheck,
  isGroup,
  isZodSchema,
  objectOf,
  type Schema,
  type Shape,
  withoutAsyncChecks,
} from '../../model/internal';
import type { FormNode } from '../node-types';
import type { AsyncValidator, Validator, Verdict } from '../types';
import type { Inputs } from './input';
import type { Parser } from './parser';
import { schemaOf } from './plan';

interface Tools {
  parser: Parser;
  inputs: Inputs;
}

interface Check {
  now(node: FormNode): Verdict;
  later(node: FormNode): Promise<Verdict> | undefined;
}

/** Checks one part against its own schema. A field that several branches of a union share has a shape in each. */
export function schemaChecks(
  tools: Tools,
  shapes: Shape[],
  node: () => FormNode,
): [Validator<unknown>[], AsyncValidator<unknown>[]] {
  const checks = new Map(
    shapes.flatMap((shape) => (shape.schema ? [[shape, createCheck(tools, shape, shape.schema)] as const] : [])),
  );
  if (checks.size === 0) return [[], []];
  const current = (): Check | undefined => checks.get(schemaOf(node()).shape());
  const layers = shapes.flatMap(ownLayers);
  // Only the whole of another library's schema can be asked, and only the whole of an intersection knows both sides.
  const isWhole = shapes.some(({ schema, kind }) => kind === 'intersection' || !isZodSchema(schema));
  // An object or an array with no rule of its own is left to its children, which is what keeps a keystroke from
  // parsing the whole form.
  const hasRules = isWhole || !shapes.every(hasParts) || layers.some((layer) => layer.hasRules);
  const hasCode = isWhole || layers.some((layer) => layer.hasCode);
  return [hasRules ? [() => current()?.now(node())] : [], hasCode ? [() => current()?.later(node())] : []];
}

function hasParts(shape: Shape): boolean {
  return isGroup(shape) || shape.type === 'array';
}

function ownLayers(shape: Shape): Shape['layers'] {
  return [
    ...shape.layers,
    ...(shape.type === 'union' ? shape.branches.flatMap((branch) => ownLayers(branch.shape)) : []),
  ];
}

/** Whether the schema of one of the parts in `node` throws by itself. */
function isThrownInside({ parser, inputs }: Tools, node: FormNode): boolean {
  try {
    for (const child of node.children().values()) {
      const { schema } = schemaOf(child).shape();
      if (schema) parser.now(withoutAsyncChecks(schema), inputs.of(child));
    }
    return false;
  } catch {
    return true;
  }
}

function createCheck(tools: Tools, shape: Shape, schema: Schema): Check {
  const { parser, inputs } = tools;
  let immediate: Schema | undefined;
  // A function that returns a promise without being declared async is found out by running it.
  let isFoundAsync = false;
  const withoutAsync = (): Schema => {
    immediate ??= withoutAsyncChecks(schema);
    return immediate;
  };
  const isDeclaredAsync = (): boolean =>
    hasParts(shape) ? ownLayers(shape).some((layer) => hasAsyncCheck(layer.schema)) : withoutAsync() !== schema;
  // Until a branch is chosen, the discriminator's own field says so.
  const applies = (node: FormNode): boolean => shape.type !== 'union' || objectOf(shape, node.value()) !== undefined;
  return {
    now(node) {
      if (!applies(node)) return;
      try {
        const outcome = isFoundAsync ? undefined : parser.now(withoutAsync(), inputs.of(node), shape);
        isFoundAsync = !outcome;
        return outcome?.errors;
      } catch (error) {
        // Code such as `new URL(text)` meets every half-typed value. A part inside that throws reports it itself.
        return hasParts(shape) && isThrownInside(tools, node) ? undefined : parser.explain(error);
      }
    },
    later(node) {
      if (!applies(node) || !(isFoundAsync || isDeclaredAsync())) return;
      return parser.later(schema, inputs.of(node), shape).then(({ errors }) => errors);
    },
  };
}
