import { HaversackError } from '../../runtime/index';

/** Thrown by a guard or a loader to go somewhere else. */
export class Redirect {
  constructor(readonly to: string) {}
}

/**
 * Throw it from a guard or a loader to go to another path.
 * @example loader: async () => { if (!user()) throw redirect('/sign-in'); }
 */
export function redirect(to: string): Redirect {
  return new Redirect(to);
}

export const NOT_FOUND = 'router/not-found';

/** Throw it from a guard or a loader to show the router's `notFound` view. */
export function notFound(): HaversackError {
  return new HaversackError(NOT_FOUND, 'Page not found');
}

export function isNotFound(error: unknown): boolean {
  return error instanceof HaversackError && error.code === NOT_FOUND;
}
