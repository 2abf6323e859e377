import { type Component, type Props, type View, ViewNode } from './description';

/** A component that can also be called, with no props if it needs none. */
export type CallableComponent<P> = (...props: Record<never, never> extends P ? [props?: P] : [props: P]) => ViewNode;

/**
 * Makes a component that behaves alike as a tag and when called: either way, `setup` runs where the view is shown,
 * under an owner of its own. The name shows in stack traces.
 * @example const Greeting = component('greeting', (props: { name: string }) => html`<p>Hello, ${props.name}</p>`);
 */
export function component<P = Record<never, never>>(setup: Component<P>): CallableComponent<P>;
export function component<P = Record<never, never>>(name: string, setup: Component<P>): CallableComponent<P>;
export function component<P>(first: string | Component<P>, second?: Component<P>): (props?: P) => ViewNode {
  const setup = second ?? (first as Component<P>);
  const name = { value: typeof first === 'string' ? first : first.name };
  const run = Object.defineProperty((props: P) => setup(props), 'name', name);
  return Object.defineProperty((props?: P) => new ViewNode(run, (props ?? {}) as Props), 'name', name);
}

/**
 * Makes a piece of a view that takes plain arguments. Like a component, it runs once where it is shown.
 * @example const Badge = defineSnippet((label: string) => <span class="badge">{label}</span>);
 */
export function defineSnippet<A extends unknown[]>(draw: (...args: A) => View): (...args: A) => ViewNode {
  return (...args) => new ViewNode(() => draw(...args), {});
}
