import { toValue } from '../signals/live';
import type { Props, View } from './description';

const NEVER_LIVE = /^(on|ref$|(form)?action$)/i;

/** A component's props as an element takes them: each getter, which is what the compiler makes, as a live function. */
export function toElementProps<P extends object>(props: P): P {
  const plain: Props = {};
  for (const name of Object.keys(props)) {
    const read = (): unknown => (props as Props)[name];
    const isLive = isLazy(props, name) && !NEVER_LIVE.test(name);
    plain[name] = !isLive ? read() : name === 'children' ? read : () => toValue(read());
  }
  return plain as P;
}

export function isLazy(props: object, name: string): boolean {
  return Boolean(Object.getOwnPropertyDescriptor(props, name)?.get);
}

/** A component's children, as a view that follows them if they are a getter. */
export function childrenOf(props: { children?: View }): View {
  return isLazy(props, 'children') ? () => props.children : props.children;
}
