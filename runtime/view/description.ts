import type { Adapter } from './adapter';
import type { Part } from './parts';

/** Anything that can be shown. A function is live: it is shown again when a signal that it read changes. */
export type View =
  ViewNode | Block | Node | string | number | bigint | boolean | null | undefined | readonly View[] | (() => View);

/** A function from props to a view. It runs once for each place where it is shown. */
export type Component<P = Record<never, never>> = (props: P) => View;

export type Props = Record<string, unknown>;

/** An element or a component, described but not yet made. Being a class, it cannot be forged by parsed JSON. */
export class ViewNode {
  constructor(
    readonly type: string | Component<never>,
    readonly props: Props,
  ) {}
}

/** A view that places its own nodes, as a list does. */
export class Block {
  constructor(readonly build: <N extends object>(adapter: Adapter<N>, parent: N, before: N | undefined) => Part<N>) {}
}

/** A prop's value that stands for several props, as a form action does for an address and a listener. */
export abstract class Directive {
  abstract toProps(name: string): Props;
}
