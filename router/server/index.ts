export { renderToString } from '../../runtime/internal';
export { defineFormAction } from '../pages/form-action';
export { type App, createApp } from './app';
export { createMemoryPageCache, type MemoryPageCacheOptions } from './memory-cache';
export type { AppOptions } from './options';
export type { CachedPage, PageCache } from './page-cache';
export { createPostgresPageCache, type PostgresPageCacheOptions, type Queryable } from './postgres-cache';
