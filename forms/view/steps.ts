import { computed, HaversackError, type ReadonlySignal, type Signal } from '../../runtime/index';
import type { FormNode } from '../node-types';
import { schemaOf } from '../zod/plan';
import { partOf } from './scene';

/** One page of a form that is filled in step by step. */
export interface Step<Key extends string = string> {
  title: string;
  /** Keys at the top of the schema. Those that no step names go in the last. */
  fields: readonly Key[];
}

export interface Steps {
  /** The steps that have a field to show. */
  shown: ReadonlySignal<Step[]>;
  index: ReadonlySignal<number>;
  isLast(): boolean;
  /** The parts of the current step. */
  nodes(): FormNode[];
  move(by: number): void;
  /** What the rules between the fields up to here say that is about no one of them. */
  problems(): string[];
  /** Touches the current step, waits for its validators, and tells whether it is valid. */
  validate(): Promise<boolean>;
  /** Goes to the step that holds `node`. */
  reveal(node: FormNode): void;
}

/**
 * With no steps given, the whole form is one.
 * @param place an index into `given`, so that the step stays the same when one before it comes or goes
 */
export function createSteps(
  root: FormNode,
  place: Signal<number>,
  given: readonly Step[] = [{ title: '', fields: [] }],
): Steps {
  const named = new Set(given.flatMap(({ fields }) => fields));
  const unknown = [...named].find((key) => !Object.hasOwn((root.part as { fields: object }).fields, key));
  if (unknown !== undefined)
    throw new HaversackError('forms/unknown-field', `A step names "${unknown}", which the schema lacks.`);
  const all = computed(() =>
    given.map(({ title, fields }, at) => {
      const rest = at === given.length - 1 ? [...root.children().keys()].filter((key) => !named.has(key)) : [];
      return { title, fields: [...fields.filter((key) => root.children().has(key)), ...rest], at };
    }),
  );
  const shown = computed(() => all().filter(({ fields }) => fields.length > 0));
  const index = computed(() =>
    Math.min(shown().filter(({ at }) => at < place()).length, Math.max(shown().length - 1, 0)),
  );
  const nodes = (): FormNode[] => shown()[index()]?.fields.map((key) => root.children().get(key) as FormNode) ?? [];
  function problems(): string[] {
    const seen = shown()
      .slice(0, index() + 1)
      .flatMap(({ fields }) => fields);
    const isDue = (key: string): boolean => seen.includes(key);
    return (
      schemaOf(root)
        .brokenRules?.()
        .flatMap(({ keys, messages }) => (keys.every(isDue) ? messages : [])) ?? []
    );
  }
  return {
    shown,
    index,
    nodes,
    isLast: () => index() >= shown().length - 1,
    move: (by) => place.set(shown()[index() + by]?.at ?? place()),
    problems,
    async validate() {
      await Promise.all(nodes().map((node) => partOf(node).validate()));
      return nodes().every((node) => !node.invalid()) && problems().length === 0;
    },
    reveal(node) {
      let top = node;
      while (top.parent && top.parent !== root) top = top.parent;
      place.set(shown().find(({ fields }) => fields.includes(root.keyOf(top) as string))?.at ?? place());
    },
  };
}
