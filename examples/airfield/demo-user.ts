// FOR DEMONSTRATION ONLY. Anyone can be anyone here: the cookie is a plain name that the browser may set itself.

/** Each of these crews signs in under its key. */
export const DEMO_CREWS = { paving: 'Paving crew', lighting: 'Lighting crew' } as const;

export const DEMO_USERS = ['office', 'inspector', 'paving', 'lighting'] as const;
export type DemoUser = (typeof DEMO_USERS)[number];

export const DEMO_COOKIE = 'airfield-demo-user';

/** A visitor who has not chosen is the office, so that every link works at once. */
export function demoUserIn(cookies: string | null): DemoUser {
  const given = cookies?.split(/;\s*/) ?? [];
  return DEMO_USERS.find((user) => given.includes(`${DEMO_COOKIE}=${user}`)) ?? 'office';
}
