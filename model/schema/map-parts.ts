import { getOwn, isPlainObject } from '../../runtime/internal';
import { childrenOf, isGroup, type Shape } from './shape';

type Change = (shape: Shape, value: unknown) => unknown;

/** `value` with `change` made to each of its parts. It is `value` itself if that changes none. */
export function mapParts(shape: Shape, value: unknown, change: Change): unknown {
  const { item, members } = shape as { item?: Shape; members?: Shape[] };
  if (Array.isArray(value) || value instanceof Set) {
    const items = [...value];
    const next = items.map((each, index) => {
      const part = (shape.kind === 'tuple' && members?.[index]) || item;
      return part ? change(part, each) : each;
    });
    if (next.every((each, index) => each === items[index])) return value;
    return value instanceof Set ? new Set(next) : next;
  }
  if (!isPlainObject(value)) return value;
  const named = isGroup(shape) ? childrenOf(shape, value) : [];
  const rest = shape.type === 'object' ? shape.others : item;
  const unnamed = rest ? Object.keys(value).filter((key) => !named.some(([name]) => name === key)) : [];
  const parts = [...named, ...unnamed.map((key) => [key, rest as Shape] as const)];
  const changed = parts
    .map(([key, part]) => [key, change(part, getOwn(value, key))] as const)
    .filter(([key, next]) => next !== getOwn(value, key));
  return changed.length > 0 ? { ...value, ...Object.fromEntries(changed) } : value;
}
