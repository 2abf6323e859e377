// A part that branches of a union share has a shape in each, and so has everything inside it.
import { everyChildOf, type GroupShape, type Shape } from '../../model/internal';

export interface Variants {
  all: Shape[];
  /** The one that applies now. */
  current(): Shape;
}

/** What `other`, which is alike to `shape`, has in the place of its `part`. */
function counterpartOf(part: Shape, shape: Shape, other: Shape): Shape {
  if (other === shape) return part;
  if (other.type === 'array') return other.item;
  const [ours, theirs] = [everyChildOf(shape as GroupShape), everyChildOf(other as GroupShape)];
  const name = ours.find(([, child]) => child === part)?.[0];
  const at = ours.filter(([key]) => key === name).findIndex(([, child]) => child === part);
  return theirs.filter(([key]) => key === name)[at]?.[1] ?? part;
}

/** The variants of a part inside `shape`, which has the `outer` ones. */
export function variantsInside(shape: Shape, outer: Variants | undefined, inner: Variants): Variants {
  if (!outer?.all[1]) return inner;
  const table = new Map(
    outer.all.map((other) => [other, new Map(inner.all.map((part) => [part, counterpartOf(part, shape, other)]))]),
  );
  return {
    all: [...table.values()].flatMap((parts) => [...parts.values()]),
    current: () => table.get(outer.current())?.get(inner.current()) ?? inner.current(),
  };
}

export function only(shape: Shape): Variants {
  return { all: [shape], current: () => shape };
}
