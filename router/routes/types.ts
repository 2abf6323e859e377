import type { ReadonlySignal, View } from '../../runtime/index';
import type { History } from '../history';
import type { QueryParser } from '../query/define-query';

type SegmentParams<Segment> = Segment extends `:${infer Name}?`
  ? { [K in Name]?: string }
  : Segment extends `:${infer Name}`
    ? { [K in Name]: string }
    : Segment extends `*${infer Name}`
      ? { [K in Name extends '' ? '*' : Name]: string }
      : unknown;

type OwnParams<Path> = Path extends `${infer First}/${infer Rest}`
  ? SegmentParams<First> & OwnParams<Rest>
  : SegmentParams<Path>;

/** The params of a path such as `/airports/:code/:tab?/*rest`. */
export type Params<Path extends string = string> = string extends Path
  ? Readonly<Record<string, string | undefined>>
  : { readonly [K in keyof OwnParams<Path>]: OwnParams<Path>[K] };

export interface LoadContext<Path extends string = string, Search = unknown> {
  /** Those of this route and the routes above it. */
  params: Params<Path>;
  /** The address being opened. A loader that reads it, or `search`, runs again when the query changes. */
  readonly url: URL;
  /** What the route's `search` makes of the query. */
  readonly search: Search;
  /** Aborts when the navigation is superseded, or the route is left. */
  signal: AbortSignal;
}

export interface RouteProps<Path extends string = string, Data = unknown, Search = unknown> {
  /** Those of this route and the routes above it. The view is made anew when they change. */
  params: Params<Path>;
  /** What the loader gave. */
  data: ReadonlySignal<Data>;
  search: ReadonlySignal<Search>;
}

export interface ErrorProps {
  error: unknown;
  /** Loads the address again. */
  retry(): void;
}

type RouteView<Props> = { view(props: Props): View }['view'];

/** `false` stays where the person is, and a path redirects. Anything else goes on. */
export type Verdict = boolean | string | undefined;

export interface Route<Path extends string = string, Data = unknown, Search = unknown> {
  /** Under the parent's path. `''` is the parent's index or, with children, a layout with no segment of its own. */
  path: Path;
  /** Without one, the child route shows in its place. */
  view?: RouteView<RouteProps<Path, NoInfer<Data>, NoInfer<Search>>>;
  /** Fetches the view, as `() => import('./page')` does. */
  lazy?(): Promise<RouteView<never> | { default: RouteView<never> }>;
  /** Runs before any loader, after the guards above it, and also before a preload. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a guard need not return anything
  guard?(context: LoadContext<Path, NoInfer<Search>>): Verdict | void | Promise<Verdict | void>;
  /** Where to go instead, when this route is the last that matches. */
  redirect?: string;
  loader?(context: LoadContext<Path, NoInfer<Search>>): Data | Promise<Data>;
  /** From `shape` or `defineQuery`. */
  search?: QueryParser<Search>;
  title?: string | { title(props: RouteProps<Path, NoInfer<Data>, NoInfer<Search>>): string }['title'];
  /** Shown in place of this route if it, or one inside it with no `error` of its own, fails. */
  error?(props: ErrorProps): View;
  children?: readonly Route[];
}

export interface RouterOptions<Routes = readonly Route[]> {
  routes: Routes;
  /** The path under which the app is served. Routes and links leave it out. */
  base?: string;
  /** The browser's by default, or one in memory where there is no page. */
  history?: History | 'browser' | 'hash' | 'memory';
  notFound?(): View;
  /** For a failure that no route's `error` takes. */
  error?(props: ErrorProps): View;
  /** Whether screen readers are told each new page's title. On by default. */
  announceRouteChanges?: boolean;
  formatRouteAnnouncement?(title: string): string;
}

export interface CurrentRoute {
  /** Without the base. */
  path: string;
  params: Params;
  /** The first text of each parameter. */
  query: Record<string, string>;
  hash: string;
  /** Why an error view shows, if one does. */
  error: unknown;
}

export interface NavigateOptions {
  /** Replaces the present entry instead of adding one. */
  replace?: boolean;
  /** Set to `false` to leave the scroll position and the focus alone. */
  scroll?: boolean;
}

export interface Router {
  /** What is on the screen. It changes when a navigation's guards and loaders are done. */
  route: ReadonlySignal<CurrentRoute>;
  /** Whether a navigation is under way. */
  pending: ReadonlySignal<boolean>;
  /** Resolves when the first address is on the screen, or the router is disposed. */
  ready: Promise<unknown>;
  /** Goes to a path, which may be relative. Resolves to false if it was blocked, refused by a guard or superseded. */
  navigate(to: string, options?: NavigateOptions): Promise<boolean>;
  /** Goes back or forward by so many entries. */
  go(delta: number): void;
  /** Starts the loaders and lazy views of a path, for a navigation that is likely to follow. */
  preload(to: string): void;
  /** Runs the present route's guards and loaders again. */
  reload(): Promise<boolean>;
  dispose(): void;
}

/**
 * Gives a route's functions the types of its params, loader data and search. It returns the route as it is.
 * @example defineRoute({ path: '/airports/:code', loader: ({ params }) => find(params.code), view: Airport })
 */
export function defineRoute<const Path extends string, Data = undefined, Search = unknown>(
  route: Route<Path, Data, Search>,
): Route {
  return route as unknown as Route;
}
