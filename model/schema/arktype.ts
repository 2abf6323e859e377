import type { Issue, Schema } from './layer';
import type { NativePart } from './native-part';

interface Inner {
  /** The steps of a pipe: types, and the app's functions. */
  morphs?: (Node | (() => unknown))[];
  branches?: Node[];
  predicate?: Node[];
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
  hasMorph?: boolean;
  /** Its scope, which makes others. */
  $: { node(kind: string, inner: Inner): Node };
}

const isNode = (step: unknown): step is Node => (step as Partial<Node> | undefined)?.inner !== undefined;

export function readArkType(schema: Schema): NativePart | undefined {
  const { internal } = schema as { internal?: unknown };
  return isNode(internal) ? toPart(internal) : undefined;
}

function stepsOf(step: Node | (() => unknown)): (Node | undefined)[] {
  return isNode(step) ? (step.inner.morphs?.flatMap(stepsOf) ?? [step]) : [undefined];
}

function withOptional(node: Node, path: string[]): Node {
  const [key, ...rest] = path;
  const { $, kind, inner } = node;
  const inside = (each: Node): Node => withOptional(each, path);
  const copy = (change: Inner): Node => $.node(kind, { ...inner, ...change });
  if (inner.morphs) return copy({ morphs: inner.morphs.map((step) => (isNode(step) ? inside(step) : step)) });
  if (inner.branches) return copy({ branches: inner.branches.map(inside) });
  if (inner.structure) return copy({ structure: inside(inner.structure) });
  if (inner.sequence) return copy({ sequence: inside(inner.sequence) });
  if (inner.variadic) return copy({ variadic: inside(inner.variadic) });
  const { required = [], optional = [] } = inner;
  const field = (rest.length > 0 ? [...required, ...optional] : required).find((each) => each.inner.key === key);
  if (!field?.inner.value) return node;
  const next =
    rest.length > 0
      ? $.node(field.kind, { ...field.inner, value: withOptional(field.inner.value, rest) })
      : $.node('optional', field.inner);
  const all = [...required, ...optional].map((each) => (each === field ? next : each));
  const ofKind = (name: string): Node[] => all.filter((each) => each.kind === name);
  return copy({ required: ofKind('required'), optional: ofKind('optional') });
}

function toRule(predicate: Node): (value: unknown, found: Issue[]) => void {
  let alone: Node | undefined;
  return (value, found) => {
    alone ??= predicate.$.node('intersection', { predicate: [predicate] });
    const result = alone['~standard'].validate(value);
    if (!(result instanceof Promise)) found.push(...(result.issues ?? []));
  };
}

function toPart(node: Node): NativePart {
  const steps = stepsOf(node);
  const end = steps.findIndex((step, at) => !step || (at > 0 && step.inner.structure));
  const { structure, branches } = steps[0]?.inner ?? {};
  const { required = [], optional = [], index, sequence } = structure?.inner ?? {};
  // A predicate beside fields that are transformed gets them as they were typed, and a rule is given them parsed.
  const predicates = steps
    .slice(0, end < 0 ? undefined : end)
    .flatMap((step) => (!step?.hasMorph && step?.inner.predicate) || []);
  const part = (inner: Node | undefined): NativePart | undefined => inner && toPart(inner);
  return {
    schema: node,
    facts: {
      converts: end >= 0,
      rules: predicates.map(toRule),
    },
    property: (key) => part([...required, ...optional].find(({ inner }) => inner.key === key)?.inner.value),
    withOptional: (path) => toPart(withOptional(node, path)),
    element: () => part(sequence?.inner.variadic ?? index?.[0]?.inner.value),
    members: () => (branches ?? sequence?.inner.prefix ?? []).map(toPart),
  };
}
