import { createRoot, onCleanup, type View } from '../../runtime/index';
import { isThenable } from '../../runtime/internal';
import type { Matched } from './match';
import type { LoadContext, Route, RouteProps } from './types';

type RouteView = (props: RouteProps) => View;

/** One run of a route's loader and lazy view. What the loader makes lasts until `dispose`. */
export interface Load {
  view?: RouteView;
  data?: unknown;
  failure?: { error: unknown };
  /** The query that it was run for, if the loader read that. */
  search?: string;
  /** Absent if it finished at once. It never rejects. */
  done?: Promise<unknown>;
  dispose(): void;
}

const views = /* @__PURE__ */ new WeakMap<Route, RouteView>();

/** What a page's loader needs besides. Unlike `url`, reading `address` does not tie the load to the query. */
export interface InnerLoadContext extends LoadContext {
  address: URL;
  depth: number;
}

export function createLoadContext(
  { route, params, depth }: Matched,
  url: URL,
  signal: AbortSignal,
  onQueryRead?: () => void,
): InnerLoadContext {
  return {
    params,
    depth,
    address: url,
    signal,
    get url() {
      onQueryRead?.();
      return url;
    },
    get search() {
      return route.search?.parse(this.url);
    },
  };
}

export function startLoad(matched: Matched, url: URL): Load {
  const { route } = matched;
  return createRoot((dispose) => {
    const controller = new AbortController();
    onCleanup(() => controller.abort());
    const load: Load = { view: route.view ?? views.get(route), dispose };
    const fail = (error: unknown): void => {
      load.failure ??= { error };
    };
    const waits: Promise<unknown>[] = [];
    try {
      if (route.lazy && !load.view) {
        const keep = (module: object): void => {
          load.view = ('default' in module ? module.default : module) as RouteView;
          views.set(route, load.view);
        };
        waits.push(route.lazy().then(keep, fail));
      }
      const result = route.loader?.(
        createLoadContext(matched, url, controller.signal, () => {
          load.search = url.search;
        }),
      );
      if (isThenable(result)) waits.push(Promise.resolve(result).then((data) => Object.assign(load, { data }), fail));
      else load.data = result;
    } catch (error) {
      fail(error);
    }
    if (waits.length > 0) load.done = Promise.all(waits);
    return load;
  });
}
