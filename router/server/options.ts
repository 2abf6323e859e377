import type { Capability } from '../../runtime/index';
import type { FormAction } from '../pages/form-action';
import type { RequestContext } from '../pages/types';
import type { Route, RouterOptions } from '../routes/types';
import type { PageCache } from './page-cache';

export interface AppOptions extends Pick<RouterOptions, 'base' | 'notFound' | 'error'> {
  /** The same routes as the browser's router has. */
  pages: readonly Route[];
  /** A list, or an object whose keys name those that have no name. Other values in an object are passed over. */
  actions?: readonly FormAction[] | Readonly<Record<string, unknown>>;
  /** What `serverOnly` names. */
  functions?: Readonly<Record<string, unknown>>;
  /** Each is made once for a request, when it is first used. */
  caps?: readonly (readonly [Capability<unknown>, (context: RequestContext) => unknown])[];
  /** For pages with `revalidate`. By default, one in this process's memory. */
  cache?: PageCache;
  /** The HTML around each page, with an empty element whose id is `app`. */
  document?: string | ((request: Request) => string | Promise<string>);
  /** The most that a form may post, in bytes. 1 MiB by default. */
  maxBodyBytes?: number;
  /** Other origins whose pages may post to the actions. */
  origins?: readonly string[];
  /** Hears of every failure on the server. By default it is logged. */
  onError?(error: unknown, request: Request): void;
}
