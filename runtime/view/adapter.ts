import type { Part } from './parts';

/** Declarations by CSS name, such as `font-size`. */
export type Declarations = Record<string, string>;

/** What the view engine needs from a host, whose nodes are of type `N`. */
export interface Adapter<N extends object> {
  /** A parent that holds nodes until they are given a place. */
  createFragment(): N;
  /** `parent` tells which namespace the element belongs to. The engine inserts it later. */
  createElement(tag: string, parent: N): N;
  createText(text: string): N;
  setText(node: N, text: string): void;
  /** `class` comes as a string and `style` as a string or as declarations. `null` and `undefined` unset. */
  setProp(element: N, name: string, value: unknown, previous: unknown): void;
  /** Returns a function that stops listening. */
  listen(element: N, type: string, handler: (event: unknown) => void): () => void;
  /** The node may have a parent already, which it then leaves. The same goes for `insertBefore`. */
  append(parent: N, node: N): void;
  insertBefore(node: N, sibling: N): void;
  /** Like `insertBefore`, for a node that is already among the siblings and should keep its state. */
  moveBefore(node: N, sibling: N): void;
  remove(node: N): void;
  /** Whether a child given to a view is one of the host's own nodes. */
  isNode(value: object): value is N;
}

/** What only our own adapters do. */
export interface Hooks<N> {
  /** The DOM node that one stands for, if there is one yet. It is what a ref gets, and lets templates be cloned. */
  expose?(element: N): unknown;
  /** No event will ever fire, as on a server. */
  isInert?: boolean;
  /** Calls `build`, which makes a component's nodes, under an owner of its own. */
  runComponent?(build: () => Part<N>, parent: N, before: N | undefined): Part<N>;
}
