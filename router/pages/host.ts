import type { Context } from '../../runtime/index';
import type { InnerLoadContext } from '../routes/load';
import type { PageContext } from './types';

/** What pages and actions ask of the server that is running them. */
export interface Host {
  load(load: (context: PageContext) => unknown, context: InnerLoadContext): Promise<unknown>;
  /** The functions that `serverOnly` names. */
  functions: Readonly<Record<string, unknown>>;
}

/** Provided for each request. A browser has none. */
export const HostContext: Context<Host | undefined> = { fallback: [undefined] };
