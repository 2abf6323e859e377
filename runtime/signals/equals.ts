import { untrack } from './evaluate';
import type { SignalOptions } from './types';

/**
 * The graph compares by identity alone. A custom `equals` is laid over it by boxing: the box stays the same for as
 * long as the values in it count as equal.
 */
export function rebox<T>(box: [T] | undefined, value: T, equals: SignalOptions<T>['equals']): [T] {
  return box && equals && untrack(() => equals(box[0], value)) ? box : [value];
}
