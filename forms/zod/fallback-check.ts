// A fallback would send something other than what a field shows, so what it would replace is refused.
import { findCaught, hasFallback, isGroup, mapParts, type Shape, someShape } from '../../model/internal';
import type { FormNode } from '../node-types';
import type { Verdict } from '../types';
import type { Parser } from './parser';
import { schemaOf } from './plan';
import type { Toolkit } from './toolkit';
import { isBlank } from './values';

export function needsFallbackCheck(shape: Shape): boolean {
  if (shape.type === 'other') return someShape(shape, hasFallback);
  // With no rule of its own, an object or a list is left to its children, where those can check themselves.
  const isLeft =
    (isGroup(shape) || shape.type === 'array') && shape.schema && !shape.layers.some(({ hasRules }) => hasRules);
  return !isLeft && hasFallback(shape);
}

export function checkFallback({ parser, inputs }: Toolkit, node: FormNode): Verdict {
  const shape = schemaOf(node).shape();
  // A blank is shown as its fallback when it is left.
  if (!isGroup(shape) && isBlank(shape, node.value())) return;
  const input = inputs.of(node);
  const caught = findCaught(shape, input);
  if (caught) return parser.attempt(caught.strict, input)?.errors;
  return shape.type === 'other' ? messagesInside(parser, shape, input) : undefined;
}

/** The pieces of one field's value have no parts of the form to speak for them. */
function messagesInside(parser: Parser, shape: Shape, input: unknown): string[] {
  const messages: string[] = [];
  mapParts(shape, input, (part, value) => {
    const caught = findCaught(part, value);
    const errors = caught && parser.attempt(caught.strict, value)?.errors;
    messages.push(...(errors ? Object.values(errors).flat() : messagesInside(parser, part, value)));
    return value;
  });
  return messages;
}
