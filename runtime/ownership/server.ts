import { HaversackError } from '../error';
import type { Context } from './context';

/** True under a render for a server's response, which is over before any timer or request could land. */
export const OnServer: Context<boolean> = { fallback: [false] };

export const CLIENT_ONLY = 'capability/client-only';

/** What the server's renderer and hydration need to know of capabilities that exist only in a browser. */
export const clientOnly = {
  /** Until there is one, no component needs watching. */
  isDefined: false,
  /** Counts uses, from which hydration tells the components that the server left out. */
  uses: 0,
};

export function createClientOnlyAbort(name: string): HaversackError {
  const error = new HaversackError(
    CLIENT_ONLY,
    `The capability "${name}" exists only in a browser. Use it in a component.`,
  );
  return Object.assign(error, { name: 'ClientOnlyAbort' });
}

export function isClientOnlyAbort(error: unknown): boolean {
  return error instanceof HaversackError && error.code === CLIENT_ONLY;
}
