import { computed } from '../../runtime/index';
import { deepEqual, isTracking } from '../../runtime/internal';

let fixed: Set<() => unknown> | undefined;

/** Gives `target` a getter for each key, which its readers follow by that field's content alone. */
export function withLiveFields<T extends object>(target: T, keys: string[], read: (key: string) => unknown): T {
  for (const key of keys) {
    const field = computed(() => read(key), { equals: deepEqual });
    const get = (): unknown => {
      if (!isTracking()) fixed?.add(field);
      return field();
    };
    Object.defineProperty(target, key, { get, enumerable: true });
  }
  return target;
}

/** Runs `fn`, and lists the live fields whose values it took once and for all, as destructuring does. */
export function noteFixedFields<T>(fn: () => T): [result: T, fields: Set<() => unknown>] {
  const [outer, fields] = [fixed, new Set<() => unknown>()];
  fixed = fields;
  try {
    return [fn(), fields];
  } finally {
    fixed = outer;
  }
}
