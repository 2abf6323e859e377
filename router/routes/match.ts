import { HaversackError } from '../../runtime/index';
import type { Params, Route } from './types';

/** A route that matched, with its params and those of the routes above it. */
export interface Matched {
  route: Route;
  params: Params;
  /** How many routes are above it. */
  depth: number;
}

/** The routes down to one, each with the names of its params and of those above it. */
type Chain = [route: Route, names: string[]][];

interface Branch {
  fixed: Map<string, Branch>;
  param?: Branch;
  /** What matches a path that ends here, and one that goes on in any way. */
  exact?: Chain;
  rest?: Chain;
}

/**
 * Arranges routes in a tree of segments, so that a match costs the path's length whatever their number. A fixed
 * segment goes before a param, and that before a catch-all; between equals, the earlier route wins.
 */
export function createMatcher(routes: readonly Route[]): (path: string) => Matched[] | undefined {
  const root: Branch = { fixed: new Map() };

  function add(route: Route, [segment, ...more]: string[], branch: Branch, above: Chain, names: string[]): void {
    if (segment === undefined) {
      const chain: Chain = [...above, [route, names]];
      for (const child of route.children ?? []) add(child, split(child.path), branch, chain, names);
      // A layout with no segment of its own is no page.
      if (!route.children || route.path.replace('/', '') || (above.length === 0 && route.path)) branch.exact ??= chain;
    } else if (segment[0] === '*') {
      if (more.length > 0 || route.children)
        throw new HaversackError('router/bad-route', `Nothing can follow the * in "${route.path}".`);
      branch.rest ??= [...above, [route, [...names, segment.slice(1) || '*']]];
    } else {
      const text = segment.replace(/\?$/, '');
      const isParam = text[0] === ':';
      const next = (isParam ? branch.param : branch.fixed.get(text)) ?? { fixed: new Map() };
      if (isParam) branch.param = next;
      else branch.fixed.set(text, next);
      add(route, more, next, above, isParam ? [...names, text.slice(1)] : names);
      if (text !== segment) add(route, more, branch, above, names);
    }
  }

  function find(branch: Branch | undefined, segments: string[], at: number, values: string[]): Matched[] | undefined {
    if (!branch) return;
    const segment = segments[at];
    const found =
      segment === undefined
        ? toMatched(branch.exact, values)
        : (find(branch.fixed.get(segment), segments, at + 1, values) ??
          find(branch.param, segments, at + 1, [...values, segment]));
    return found ?? toMatched(branch.rest, [...values, segments.slice(at).join('/')]);
  }

  for (const route of routes) add(route, split(route.path), root, [], []);
  return (path) => find(root, split(path), 0, []);
}

function toMatched(chain: Chain | undefined, values: string[]): Matched[] | undefined {
  return chain?.map(([route, names], depth) => ({
    route,
    depth,
    params: Object.fromEntries(names.map((name, at) => [name, values[at]])),
  }));
}

/** A path's segments, unescaped. One with a broken escape stays as it is. */
export function split(path: string): string[] {
  return path
    .split('/')
    .filter(Boolean)
    .map((segment) => {
      try {
        return decodeURIComponent(segment);
      } catch {
        return segment;
      }
    });
}
