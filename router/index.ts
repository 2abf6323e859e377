export { clearQueryState, getQueryParams, removeQueryState } from './query-params';
export { type QueryStateOptions, useQueryState } from './query-state';
export { type QueryStates, useQueryStates } from './query-states';
