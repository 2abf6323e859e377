import type { Adapter, Hooks } from './adapter';

/**
 * The sibling nodes that a view turned into, in order. A live view keeps one array and changes it in place, so a
 * part that holds it is always current.
 */
export type Part<N> = N | Part<N>[];

export function firstNode<N>(part: Part<N>): N | undefined {
  if (!Array.isArray(part)) return part;
  for (const child of part) {
    const node = firstNode(child);
    if (node) return node;
  }
}

export function eachNode<N>(part: Part<N>, visit: (node: N) => void): void {
  if (!Array.isArray(part)) visit(part);
  else for (const child of part) eachNode(child, visit);
}

export function removePart<N extends object>(adapter: Adapter<N>, part: Part<N>): void {
  eachNode(part, (node) => adapter.remove(node));
}

/** Removes a part that ends just before `marker`. The DOM empties a parent faster than it removes each child. */
export function removeUpTo<N extends object>(adapter: Adapter<N> & Hooks<N>, part: Part<N>, marker: N): void {
  const first = firstNode(part);
  const end = first && (adapter.expose?.(marker) as Node | undefined);
  const rest = end?.nextSibling ? [end, end.nextSibling] : end ? [end] : [];
  // Only texts are put back, since an element would lose its state.
  const isAlone =
    rest.at(-1)?.nodeType === 3 &&
    !rest.at(-1)?.nextSibling &&
    end?.parentNode?.firstChild === adapter.expose?.(first as N);
  if (isAlone) end?.parentNode?.replaceChildren(...rest);
  else removePart(adapter, part);
}

/** Puts a node in front of `before` or, without one, at the end of `parent`. */
export function place<N extends object>(adapter: Adapter<N>, node: N, parent: N, before: N | undefined): N {
  if (before) adapter.insertBefore(node, before);
  else adapter.append(parent, node);
  return node;
}
