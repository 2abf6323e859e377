/** The oldest browsers supported, as esbuild's targets. check-browsers.js holds the source and the manual to them. */
export const OLDEST_BROWSERS = ['chrome111', 'firefox128', 'safari16.4', 'ios16.4'];
