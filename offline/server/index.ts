export { isDeferredFile, type LoadOptions, loadFile } from '../../model/index';
export { createDirectoryStore } from './attachments/directory-store';
export type { FileStore } from './attachments/file-store';
export type { EmbeddedDatabase } from './database';
export { RefusedError } from './errors';
export type { CollectionOptions, Limits, Session, SyncServerOptions } from './options';
export type { Pruned, PruneOptions } from './prune';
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
