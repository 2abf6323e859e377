export { type Increment, increment, isDeferredFile, type LoadOptions, loadFile, type Patch } from '../model/index';
export type { Change } from '../model/internal';
export type { DiscardReason, Wait } from './device/entries';
export type { QueryOptions, SortField } from './device/query';
export type { RescueFile } from './device/rescue';
export type { MissingFile } from './device/rescue-file';
export { transact } from './device/transact';
export { InvalidRecordError, StorageError, SyncError } from './errors';
export { type CollectionOptions, type OpenModelOptions, openModel } from './model/open-model';
export type {
  AggregateOptions,
  Group,
  Include,
  Included,
  ModelQueryOptions,
  ModelWhere,
} from './model/query-types';
export type { ModelInput, ModelRecord } from './model/record-types';
export type { ModelControls, ModelStore, OpenModel } from './model/types';
export type { OfflineStoreOptions, SyncOptions } from './options';
export { createId } from './protocol/ids';
export type { Edit, EditResult, Identity, Mutation, Outcome, Page, PullRequest, Refusal } from './protocol/messages';
export type { Conflict, Dispute, Resolution, Strategy } from './review/conflicts';
export type { FieldChange, Listed } from './review/desk';
export type { Discarded } from './review/discarded';
export type { Queued } from './review/queued';
export type { Rejected, RetryOptions } from './review/rejected';
export type { Verdict } from './review/verdict';
export { findUnsentWork, type UnsentWork, UnsentWorkError, type WipeOptions, wipeOfflineData } from './sign-out';
export { createOfflineStore } from './store';
export { type RestTransportOptions, restTransport } from './sync/rest-transport';
export type { Progress } from './sync/round';
export type { Transfer } from './sync/transfers';
export type { ServerHistory, Transport, TransportContext } from './sync/transport';
export type { Key, OfflineStore, RecordStatus } from './types';
