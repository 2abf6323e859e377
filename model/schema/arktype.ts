import type { Schema } from './layer';
import type { NativePart } from './native-part';

interface Inner {
  /** The steps of a pipe: types, and the app's functions. */
  morphs?: (Node | (() => unknown))[];
  branches?: Node[];
  structure?: Node;
  required?: Node[];
  optional?: Node[];
  index?: Node[];
  sequence?: Node;
  prefix?: Node[];
  variadic?: Node;
  key?: unknown;
  value?: Node;
}

/** A type, or a piece of one. */
interface Node extends Schema {
  kind: string;
  inner: Inner;
}

const isNode = (step: unknown): step is Node => (step as Partial<Node> | undefined)?.inner !== undefined;

export function readArkType(schema: Schema): NativePart | undefined {
  const { internal } = schema as { internal?: unknown };
  return isNode(internal) ? toPart(internal) : undefined;
}

function stepsOf(step: Node | (() => unknown)): (Node | undefined)[] {
  return isNode(step) ? (step.inner.morphs?.flatMap(stepsOf) ?? [step]) : [undefined];
}

function toPart(node: Node): NativePart {
  const steps = stepsOf(node);
  const end = steps.findIndex((step, at) => !step || (at > 0 && step.inner.structure));
  const { structure, branches } = steps[0]?.inner ?? {};
  const { required = [], optional = [], index, sequence } = structure?.inner ?? {};
  const part = (inner: Node | undefined): NativePart | undefined => inner && toPart(inner);
  return {
    schema: node,
    facts: {
      converts: end >= 0,
    },
    property: (key) => part([...required, ...optional].find(({ inner }) => inner.key === key)?.inner.value),
    element: () => part(sequence?.inner.variadic ?? index?.[0]?.inner.value),
    members: () => (branches ?? sequence?.inner.prefix ?? []).map(toPart),
  };
}
