import { type Context, createContext, HaversackError, inject } from '../../runtime/index';
import type { Core, Level } from './core';

/** Where a component stands among the routes. */
export interface Place {
  core: Core;
  /** The routes above, from the top. */
  above: Level[];
}

export const PlaceContext: Context<Place | undefined> = /* @__PURE__ */ createContext<Place | undefined>(undefined);

export function currentPlace(): Place {
  const place = inject(PlaceContext);
  if (place) return place;
  throw new HaversackError('router/no-router', 'This works only inside <Router>.');
}
