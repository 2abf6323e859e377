import type { Values } from './plan';

export interface Conditions {
  isShown(key: string): boolean;
  /** The values, with a blank for each field that is hidden. */
  visible: Values;
}

/** Decides which fields show. A condition sees a hidden field as blank, so what follows from that is hidden too. */
export function applyConditions(
  values: Values,
  conditionOf: (key: string) => ((siblings: Values) => unknown) | undefined,
  blankOf: (key: string) => unknown,
): Conditions {
  const decided = new Map<string, boolean>();
  const isShown = (key: string): boolean => {
    if (!decided.has(key)) {
      // Conditions that lead back to this field see what it holds.
      decided.set(key, true);
      const when = conditionOf(key);
      // A signal would take an argument for its new value.
      decided.set(key, !when || Boolean('peek' in when ? (when as unknown as () => unknown)() : when(visible)));
    }
    return decided.get(key) as boolean;
  };
  const visible: Values = {};
  for (const key of Object.keys(values))
    Object.defineProperty(visible, key, { enumerable: true, get: () => (isShown(key) ? values[key] : blankOf(key)) });
  return { isShown, visible };
}
