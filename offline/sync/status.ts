import { HaversackError } from '../../runtime/index';
import type { Wait } from '../device/entries';
import { SyncError } from '../errors';
import type { Progress } from './round';
import type { Transfer } from './transfers';

export interface Status {
  syncing: boolean;
  online: boolean;
  error: Error | undefined;
  progress: Progress;
  /** When the last round ended that went through. */
  syncedAt?: number;
  /** Why each queued entry that stays behind does, by id. */
  waits: ReadonlyMap<string, Wait>;
  transfers: Transfer[];
  /** Whether the last round failed as a whole. */
  isFailing?: boolean;
  /** Until when the server has asked not to be called. */
  retryAt?: number;
}

/** A status as it crosses to other tabs, where an error would lose its class and fields. */
export type PostedStatus = Omit<Status, 'error'> & { error?: { code: string; message: string; status?: number } };

export const IDLE: Progress = { phase: 'idle', done: 0 };

export function toPosted({ error, ...status }: Status): PostedStatus {
  if (!error) return status;
  const code = error instanceof HaversackError ? error.code : 'offline/sync-failed';
  return { ...status, error: { code, message: error.message, status: (error as SyncError).status } };
}

export function fromPosted({ error, ...status }: PostedStatus, previous: Status): Status {
  const isSame = error?.message === previous.error?.message;
  return {
    ...status,
    syncedAt: status.syncedAt ?? previous.syncedAt,
    retryAt: status.retryAt ?? previous.retryAt,
    error: isSame ? previous.error : error && new SyncError(error.code, error.message, error),
  };
}

/** Whether a failure means that the server was not reached at all. */
export function isUnreachable(error: unknown): boolean {
  return error instanceof SyncError && error.status === undefined;
}
