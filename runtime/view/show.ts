import { computed } from '../signals/computed';
import { untrack } from '../signals/evaluate';
import { toValue } from '../signals/live';
import type { Live } from '../signals/types';
import type { View } from './description';

type Truthy<T> = Exclude<T, false | 0 | '' | null | undefined>;

export interface ShowProps<T> {
  when: Live<T>;
  fallback?: View;
  /** A function that takes a parameter gets the value of `when`, and is called again when that changes. */
  children?: Exclude<View, () => View> | ((value: NoInfer<Truthy<T>>) => View);
}

/**
 * Shows its children while `when` is truthy, and `fallback` otherwise. A change from one truthy value to another
 * leaves the children as they are, unless they take the value.
 * @example <Show when={user} fallback="Signed out">{(user) => <b>{user.name}</b>}</Show>
 */
export function Show<T>(props: ShowProps<T>): View {
  const when = computed(() => toValue(props.when));
  const shown = computed(() => Boolean(when()));
  return () => {
    if (!shown()) return props.fallback;
    const children = props.children;
    if (typeof children !== 'function' || children.length === 0) return children as View;
    const value = when() as Truthy<T>;
    return untrack(() => children(value));
  };
}
