import type { Context } from './context';

/** True under a render for a server's response, which is over before any timer or request could land. */
export const OnServer: Context<boolean> = { fallback: [false] };
