import type { Entry, Wait } from '../device/entries';
import type { SyncError } from '../errors';
import { backoffMs } from './backoff';
import type { Direction } from './transfers';
import type { FileSource } from './transport';

/** Why a queued entry stays behind. It is not stored: the next page finds out again, also on a full disk. */
export interface Hold {
  wait: Wait;
  /** What a sync reports. An entry that waits for its files has none. */
  error?: Error;
  failures: number;
  retryAt: number;
  direction?: Direction;
  files?: FileSource[];
}

/** With these, the server has said that it has not applied the entry. */
const UNAPPLIED: Wait['code'][] = [
  'offline/uploading',
  'offline/outdated-server',
  'sync/version',
  'sync/unknown-collection',
];

/** Where many edits fail one by one, they are tried again at about one a second, but at least this often. */
const LONGEST_REST_MS = 900_000;

export function isUnapplied(wait: Wait | undefined): boolean {
  return UNAPPLIED.includes(wait?.code as Wait['code']);
}

export function afterFailure(wait: Wait, error: Error, previous: Hold | undefined, others = 0): Hold {
  const failures = (previous?.failures ?? 0) + 1;
  const restMs = Math.max(
    backoffMs(failures, (error as SyncError).retryAfterMs),
    Math.min(others * 1000, LONGEST_REST_MS),
  );
  return { wait, error, failures, retryAt: Date.now() + restMs };
}

export function forFiles(direction: Direction, files: FileSource[]): Hold {
  const what =
    files.length === 1
      ? files[0]?.ref.name
        ? `"${files[0].ref.name}"`
        : 'an attachment'
      : `${files.length} attachments`;
  const wait: Wait =
    direction === 'upload'
      ? { code: 'offline/uploading', message: `It is sent once ${what} has been uploaded.` }
      : {
          code: 'offline/downloading',
          message: `Someone else has changed the record, and ${what} must be downloaded first.`,
        };
  if (files.length > 1) wait.message = wait.message.replace(' has been uploaded', ' have been uploaded');
  return { wait, failures: 0, retryAt: 0, direction, files };
}

export function nameEntry({ edits: [edit, ...others] }: Entry): string {
  return `${others.length > 0 ? 'transaction with' : 'edit of'} "${edit?.key}" in "${edit?.collection}"`;
}
