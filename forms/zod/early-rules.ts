// A schema skips an object's rules while any of its fields is missing. A rule that reads none of those can be judged already.
import { type GroupShape, isZodSchema, type Layer, objectOf, parsePart } from '../../model/internal';
import type { FieldErrors } from '../../runtime/index';
import type { FormNode } from '../node-types';
import type { Inputs } from './input';
import type { Parser } from './parser';
import { schemaOf, type Values } from './plan';

export interface BrokenRule {
  keys: string[];
  errors: FieldErrors;
}

type Rule = NonNullable<Layer['rules']>[number];

const UNDECIDED = Symbol('undecided');

/** The rules that get the object itself, and not what a transform has made of it. */
function rulesOf({ layers }: GroupShape): Rule[] {
  const last = layers.findLastIndex(
    ({ transform, codec, pipesTo, isPreprocess }) => (transform || codec || pipesTo) && !isPreprocess,
  );
  return layers.slice(last + 1).flatMap(({ rules = [] }) => rules);
}

export function hasRules(shape: GroupShape): boolean {
  return (
    rulesOf(shape).length > 0 || (shape.type === 'union' && shape.branches.some((branch) => hasRules(branch.shape)))
  );
}

/** The rules of a group that fail on fields which the person has been through, and which are valid by themselves. */
export function findBrokenRules(group: FormNode, parser: Parser, inputs: Inputs): BrokenRule[] {
  const shape = schemaOf(group).shape() as GroupShape;
  const object = objectOf(shape, group.value());
  const isZod = isZodSchema(shape.layers[0]?.schema);
  const parse = (child: FormNode): unknown => {
    const outcome = child.touched() && !child.unreadable?.() && parsePart(schemaOf(child).shape(), inputs.of(child));
    if (!outcome) throw UNDECIDED;
    return outcome.value;
  };
  return [...new Set([...rulesOf(shape), ...(object ? rulesOf(object) : [])])].flatMap((rule) => {
    const keys: string[] = [];
    const values: Values = {};
    for (const [key, child] of group.children())
      Object.defineProperty(values, key, {
        enumerable: true,
        get: () => {
          const value = parse(child);
          keys.push(key);
          return value;
        },
      });
    const issues: Parameters<Rule>[1] = [];
    try {
      rule(values, issues);
    } catch (error) {
      // What it has found before it came to such a field stands.
      if (error !== UNDECIDED) return [];
    }
    return issues.length > 0 && keys.length > 0
      ? { keys, errors: parser.toErrors(issues, inputs.of(group), shape, isZod) }
      : [];
  });
}
