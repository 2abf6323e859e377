import type { Session } from 'haversack/offline/server';
import { DEMO_CREWS, demoUserIn } from '../demo-user';

export const SPACE = 'airfield';

export interface AirfieldSession extends Session {
  isOffice: boolean;
  /** The keys of the crews that the user works in. */
  crews: string[];
}

/**
 * REAL AUTHENTICATION GOES HERE. Look up the request's session cookie or token, and return `null` if it is not valid.
 * Every sync and REST request passes through this function, and the rules get what it returns.
 */
export function authenticate(request: Request): AirfieldSession | null {
  const user = demoUserIn(request.headers.get('cookie'));
  return { user, space: SPACE, isOffice: user === 'office', crews: user in DEMO_CREWS ? [user] : [] };
}
