export type { ResourceStatus } from '../runtime/internal';
export type { AuthOptions } from './auth';
export { clearResources, invalidate } from './cache';
export { createHttpClient } from './client';
export type { HttpClient, HttpClientOptions, Interceptor, RequestOptions, RetryOptions } from './client-types';
export { HttpError, NetworkError, SchemaError, TimeoutError } from './errors';
export { createResource } from './resource';
export type { Fetcher, Resource, ResourceOptions } from './resource-types';
export type { Params } from './url';
