import { HaversackError } from '../../runtime/index';
import { SyncError } from '../errors';
import type { Progress } from './round';

export interface Status {
  syncing: boolean;
  online: boolean;
  error: Error | undefined;
  progress: Progress;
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
  return { ...status, error: isSame ? previous.error : error && new SyncError(error.code, error.message, error) };
}

/** Whether a failure means that the server was not reached at all. */
export function isUnreachable(error: unknown): boolean {
  return error instanceof SyncError && error.status === undefined;
}
