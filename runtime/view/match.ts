import type { ResourceStatus } from '../async/status';
import { computed } from '../signals/computed';
import { untrack } from '../signals/evaluate';
import { toValue } from '../signals/live';
import type { Live } from '../signals/types';
import { type View, ViewNode } from './description';

/** What `resource` and `createResource` return. */
interface WithStatus<T> {
  (): unknown;
  readonly status: () => ResourceStatus<T>;
}

/**
 * Shows what `draw` makes of a value, and draws anew when that value changes, whatever else `draw` reads. For a
 * resource, the value is its status.
 * @example match(sites, (state) => (state.status === 'ready' ? <List sites={state.value} /> : 'Loading…'))
 */
export function match<T>(source: WithStatus<T>, draw: (status: ResourceStatus<T>) => View): ViewNode;
export function match<T>(source: Live<T>, draw: (value: T) => View): ViewNode;
export function match(source: unknown, draw: (value: never) => View): ViewNode {
  const live = typeof source === 'function' && 'status' in source ? source.status : source;
  return new ViewNode(() => {
    const value = computed(() => toValue(live));
    return () => {
      const current = value() as never;
      return untrack(() => draw(current));
    };
  }, {});
}
