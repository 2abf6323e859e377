import { HaversackError, type ReadonlySignal, type Signal } from '../../runtime/index';
import { perRealm } from '../../runtime/internal';
import type { History } from '../history';
import type { Load } from './load';
import type { Matched } from './match';
import type { Route, RouteProps, Router, RouterOptions } from './types';

/** A route on the screen. It stays the same object, and its view stays mounted, while its params do not change. */
export interface Level extends Matched {
  load: Signal<Load>;
  props: RouteProps;
}

export interface Screen {
  levels: Level[];
  /** Shown in the place of the level after the last. */
  failure?: { error: unknown };
  /** The route whose `error` view takes the failure. */
  catcher?: Route;
  /** The loads that it rests on, with those that failed or that the failure hides. */
  loads: Load[];
}

export interface Blocker {
  /** Whether to ask before going from one address to another. */
  applies(from: URL, to: URL): boolean;
  confirm(to: URL): boolean | Promise<boolean>;
}

/** What a server adds to the options of a request's router. */
export interface ServerHooks {
  /** Takes a redirect, in place of following it, by throwing. */
  onRedirect?(to: string): never;
  /** Hears of a failure that is about to be shown, and gives the error to show for it. */
  onFailure?(error: unknown): unknown;
}

/** The private side of a router, for its components. */
export interface Core extends Router {
  options: RouterOptions & ServerHooks;
  screen: ReadonlySignal<Screen>;
  /** The address on the screen. */
  url: ReadonlySignal<URL>;
  blockers: Set<Blocker>;
  /** The address that `to` stands for, or nothing if it lies outside the app. */
  resolve(to: string): URL | undefined;
  href(url: URL): string;
  isDisposed?: boolean;
  /** The router and the history of URL state that it took the place of. */
  previous: { core?: Core; history: History };
}

const createSlot = (): { core?: Core } => ({});

/** Holds the router that was made last, so that links work outside `<Router>` too. */
export function routerSlot(): { core?: Core } {
  return perRealm(createSlot);
}

export function currentRouter(): Core {
  const { core } = routerSlot();
  if (core) return core;
  throw new HaversackError('router/no-router', 'There is no router. Call createRouter() first.');
}
