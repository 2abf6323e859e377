import { computed } from '../runtime/index';

const FAN_IN = 8;

/**
 * Whether any flag is set. A computed checks each of its inputs when one may have changed, so the flags are joined
 * in a tree: a change then costs the tree's height, not the number of flags.
 */
export function anyOf(flags: readonly (() => boolean)[]): () => boolean {
  // All are read. Stopping at the first that is set would let go of the rest, only to subscribe to them all again.
  if (flags.length <= FAN_IN) return computed(() => flags.filter((flag) => flag()).length > 0);
  const joined: (() => boolean)[] = [];
  for (let start = 0; start < flags.length; start += FAN_IN) joined.push(anyOf(flags.slice(start, start + FAN_IN)));
  return anyOf(joined);
}
