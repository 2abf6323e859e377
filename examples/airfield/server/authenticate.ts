import type { Session } from 'haversack/offline/server';
import { demoUserIn } from '../demo-user';

export const SPACE = 'airfield';

/**
 * REAL AUTHENTICATION GOES HERE. Look up the request's session cookie or token, and return `null` if it is not valid.
 * Every sync and REST request passes through this function, and `canWrite` gets what it returns.
 */
export function authenticate(request: Request): Session | null {
  return { user: demoUserIn(request.headers.get('cookie')), space: SPACE };
}
