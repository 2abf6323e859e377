import type { FormNode } from '../node-types';
import type { FormPart } from '../types';
import { describeNode } from '../zod/plan';
import type { Toolkit } from '../zod/toolkit';
import type { Words } from './messages';
import type { Widget } from './widget';

/** What all parts of one drawn form share. */
export interface Scene {
  root: FormNode;
  tools: Toolkit;
  messages: Words;
  widgets: Record<string, Widget>;
  /** Whether a pointer is down in the form. */
  isPressed(): boolean;
  /** The id of a part's control or fieldset. It stays the same when its row moves. */
  idOf(node: FormNode): string;
}

const CONTROL = 'input:not([type=hidden]), select, textarea, button, [tabindex]';

let count = 0;

export function createIds(): Scene['idOf'] {
  const ids = new WeakMap<FormNode, string>();
  return (node) => {
    const id = ids.get(node) ?? `hv-${++count}`;
    ids.set(node, id);
    return id;
  };
}

export function partOf(node: FormNode): FormPart<unknown> {
  return node.part as FormPart<unknown>;
}

/** A part's label. A row without one of its own is named after its list. */
export function labelOf(node: FormNode, messages: Words): string {
  const { label } = describeNode(node);
  const list = node.parent?.createRow ? node.parent : undefined;
  return list ? messages.row(label || labelOf(list, messages), Number(list.keyOf(node)) + 1) : label;
}

/** The parts that have errors of their own, in the order in which they are drawn. */
export function invalidIn(node: FormNode): FormNode[] {
  if (!node.invalid()) return [];
  return [...(node.errors().length > 0 ? [node] : []), ...[...node.children().values()].flatMap(invalidIn)];
}

/** Moves the focus to an element or, if it cannot take it, to the first control inside. */
export function focusInto(element: Element | null | undefined): void {
  const target = element?.matches(CONTROL) ? element : element?.querySelector(CONTROL);
  (target as HTMLElement | null | undefined)?.focus();
}
