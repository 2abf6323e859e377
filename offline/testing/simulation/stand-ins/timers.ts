// Injected into the bundle and not made global, since the PostgreSQL client needs real time.
import { loop } from './event-loop';

export const setTimeout = loop.setTimeout.bind(loop);
export const clearTimeout = loop.clearTimeout.bind(loop);
