export { createBrowserHistory, createHashHistory, createMemoryHistory, type History } from './history';
export {
  type ActionContext,
  type ActionFailure,
  defineFormAction,
  type FormAction,
  type FormActionOptions,
} from './pages/form-action';
export { page } from './pages/page';
export { serverOnly } from './pages/server-only';
export type { PageContext, PageOptions, PageProps, RequestContext } from './pages/types';
export { defineQuery, type Query } from './query/define-query';
export { clearQueryState, getQueryParams, removeQueryState } from './query/query-params';
export { type QueryStateOptions, useQueryState } from './query/query-state';
export { type QueryStates, useQueryStates } from './query/query-states';
export { shape } from './query/shape';
export { withHistory } from './query/with-history';
export { type BlockerOptions, useBlocker } from './routes/blocker';
export { useLoaderData, useParams, useRouter, useSearch } from './routes/hooks';
export { Link, type LinkProps } from './routes/link';
export { notFound, redirect } from './routes/outcomes';
export { Outlet, Router } from './routes/outlet';
export { createRouter } from './routes/router';
export { enableSnapshots, type SnapshotOptions } from './routes/snapshots';
export {
  type CurrentRoute,
  defineRoute,
  type ErrorProps,
  type LoadContext,
  type NavigateOptions,
  type Params,
  type Route,
  type RouteProps,
  type RouterOptions,
} from './routes/types';
