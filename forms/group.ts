import { computed } from '../runtime/index';
import { build, toDefinition } from './definition';
import { createNode } from './node';
import type { Built, FormNode, NodeOptions } from './node-types';
import { expose } from './part';
import type { Definition, Definitions, FormGroup, GroupOptions, PartsOf, ValuesOf } from './types';

/**
 * Defines fields that nest under one name. A validator of the group sees all their values, and may answer with
 * messages by path.
 * @example const address = defineFormGroup({ city: { initial: '' }, zip: { initial: '' } });
 */
export function defineFormGroup<T>(
  fields: Definitions<T>,
  options: NoInfer<GroupOptions<ValuesOf<PartsOf<T>>>> = {},
): Definition<FormGroup<PartsOf<T>>> {
  return toDefinition((parent) => buildGroup(fields, options, parent));
}

/** Makes a group, which without a parent is the root of a form. */
export function buildGroup(definitions: object, options: NodeOptions, parent?: FormNode): Built {
  const children = new Map<string, FormNode>();
  // Object.fromEntries defines its keys, so a field may be called __proto__.
  const gather = (read: (child: FormNode) => unknown): object =>
    Object.fromEntries([...children].map(([key, child]) => [key, read(child)]));
  const node = createNode(parent, options, {
    value: computed(() => gather((child) => child.value())),
    baseline: () => gather((child) => child.baseline()),
    children: () => children,
    load(values) {
      for (const [key, value] of Object.entries(values ?? {})) children.get(key)?.load(value);
    },
    edit(values) {
      for (const [key, value] of Object.entries(values ?? {})) children.get(key)?.edit(value);
    },
  });
  const fields = Object.entries(definitions).map(([key, definition]) => {
    const child = build(definition, node, `The field "${key}"`);
    children.set(key, child.node);
    return [key, child.part];
  });
  return expose(node, { fields: Object.fromEntries(fields), values: node.value });
}

/** What differs from the baseline in `node`: a group's changed children, or else the whole value. */
export function changesIn(node: FormNode): unknown {
  if (node.state || node.options.isAdded?.()) return node.value();
  if (node.changes) return node.changes();
  return Object.fromEntries(
    [...node.children()].filter(([, child]) => child.dirty()).map(([key, child]) => [key, changesIn(child)]),
  );
}
