import { computed, HaversackError, type ReadonlySignal, signal } from '../../runtime/index';
import type { FormNode } from '../node';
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
  restart(): void;
  /** Touches the current step, waits for its validators, and tells whether it is valid. */
  validate(): Promise<boolean>;
  /** Goes to the step that holds `node`. */
  reveal(node: FormNode): void;
}

/** With no steps given, the whole form is one. */
export function createSteps(root: FormNode, given: readonly Step[] = [{ title: '', fields: [] }]): Steps {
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
  /** A place in `given`, so that the step stays the same when one before it comes or goes. */
  const place = signal(0);
  const index = computed(() =>
    Math.min(shown().filter(({ at }) => at < place()).length, Math.max(shown().length - 1, 0)),
  );
  const nodes = (): FormNode[] => shown()[index()]?.fields.map((key) => root.children().get(key) as FormNode) ?? [];
  return {
    shown,
    index,
    nodes,
    isLast: () => index() >= shown().length - 1,
    move: (by) => place.set(shown()[index() + by]?.at ?? place()),
    restart: () => place.set(0),
    async validate() {
      await Promise.all(nodes().map((node) => partOf(node).validate()));
      return nodes().every((node) => !node.invalid());
    },
    reveal(node) {
      let top = node;
      while (top.parent && top.parent !== root) top = top.parent;
      place.set(shown().find(({ fields }) => fields.includes(root.keyOf(top) as string))?.at ?? place());
    },
  };
}
