import type { View } from '../../runtime/index';
import type { LoadContext, Route, RouteProps } from '../routes/types';

/** What server code gets of the request. Touching either property makes the page that user's own, never cached. */
export interface RequestContext {
  readonly request: Request;
  /** The response's headers, as for `set-cookie`. */
  readonly headers: Headers;
}

export interface PageContext<Path extends string = string, Search = unknown>
  extends LoadContext<Path, Search>,
    RequestContext {}

/** The fields of what `load` returned, each live, beside a route's usual props. */
export type PageProps<Path extends string = string, Data = undefined, Search = unknown> = Data extends object
  ? Omit<RouteProps<Path, Data, Search>, keyof Data> & Readonly<Data>
  : RouteProps<Path, Data, Search>;

export interface PageOptions<Path extends string = string, Data = undefined, Search = unknown>
  extends Pick<Route<Path, Data, Search>, 'search' | 'guard' | 'error' | 'children'> {
  /** Runs on the server alone. What it returns is sent to the browser, so it holds no functions and no secrets. */
  load?(context: PageContext<Path, NoInfer<Search>>): Data | Promise<Data>;
  /** Without one, the child route shows in its place. */
  view?(props: PageProps<Path, NoInfer<Data>, NoInfer<Search>>): View;
  title?: string | ((props: PageProps<Path, NoInfer<Data>, NoInfer<Search>>) => string);
  /** Caches the page. One older than `maxAge` milliseconds is still served, while a new one is made. */
  revalidate?: { maxAge: number };
}

export interface PageRoute extends Route {
  revalidate?: PageOptions['revalidate'];
}
