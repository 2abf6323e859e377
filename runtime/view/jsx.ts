import { HaversackError } from '../error';
import { type Component, type Props, type View, ViewNode } from './description';

/** What JSX compiles to: it describes an element or a component, and makes nothing yet. */
export function jsx(type: string | Component<never>, props: Props, key?: unknown): ViewNode {
  if (__DEV__ && typeof type !== 'string' && typeof type !== 'function') {
    throw new HaversackError('view/not-a-view', `A JSX tag is ${String(type)}. Is a component's import misspelled?`);
  }
  // Compilers take `key` out of the props. Here it is a prop like any other, as `For` shows.
  if (key !== undefined && typeof type !== 'string') props.key = key;
  return new ViewNode(type, props);
}

/** What JSX compiles to where `key` follows a spread. */
export function createElement(type: string | Component<never>, props?: Props | null, ...children: unknown[]): ViewNode {
  const { key, __self, __source, ...rest } = props ?? {};
  if (children.length > 0) rest.children = children.length > 1 ? children : children[0];
  return jsx(type, rest, key);
}

/** Groups views without an element around them: `<>…</>`. */
export function Fragment(props: { children?: View }): View {
  return props.children;
}
