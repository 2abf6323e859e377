export { isDeferredFile, type LoadOptions, loadFile } from '../../model/index';
export { createDirectoryStore } from './attachments/directory-store';
export type { FileStore } from './attachments/file-store';
export type { ConnectionPool, EmbeddedDatabase } from './database';
export { restoreBackup } from './drivers/pglite';
export { RefusedError } from './errors';
export type {
  CollectionOptions,
  Limits,
  PoolOptions,
  RequestReport,
  Session,
  SyncServerOptions,
  UpkeepOptions,
} from './options';
export type {
  AfterWrite,
  BeforeWrite,
  CollectionRules,
  FieldRules,
  HistoryEntry,
  ModelRules,
  ModelServerOptions,
  RefusedEdit,
  Scope,
  ServerCollection,
  Totals,
  TotalsQuery,
} from './rules/types';
export { createSyncServer, type SyncServer } from './server';
export { getSetupSql, type SetupOptions } from './setup/setup-sql';
export type { Pruned, PruneOptions } from './upkeep/prune';
