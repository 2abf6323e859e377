import type { StandardSchemaV1 } from '@standard-schema/spec';
import { HaversackError } from '../runtime/index';
import { isName, MAX_KEY_LENGTH } from './protocol/ids';
import type { Strategy } from './review/conflicts';
import type { HttpOptions } from './sync/request';
import type { Transport } from './sync/transport';

export type SyncOptions<T> = (
  | (HttpOptions & {
      /** Set to `false` to rely on polling alone, without the server's event stream. */
      events?: boolean;
      transport?: undefined;
    })
  | { transport: Transport }
) & {
  /** Milliseconds between polls. 30,000 by default; 0 turns polling off. */
  interval?: number;
  /** `'manual'` by default. */
  strategy?: Strategy<T>;
  /** Set to `false` to sync only when `sync()` is called. */
  auto?: boolean;
};

export interface OfflineStoreOptions<T, Input = T> {
  /** Checks every write. What it returns is stored, so it must accept its own output. */
  schema?: StandardSchemaV1<Input, T>;
  /** `'id'` by default. */
  keyField?: string;
  /** Stores with the same `database` and `user` share storage, an outbox and a sync loop. `'default'` by default. */
  database?: string;
  /** Keeps one person's data apart from another's. It must be the `user` that the server's `authenticate` returns. */
  user?: string;
  /** The version of the records' shape. 1 by default. */
  version?: number;
  /** Brings a record, stored or in a queued edit, from an older version to `version`. It must keep the key. */
  migrate?: (record: Record<string, unknown>, fromVersion: number) => unknown;
  /** Set to `false` not to ask the browser to protect the data from eviction. Firefox asks the user. */
  persist?: boolean;
  /**
   * With `'eager'`, the default, a record appears once its files are on the device. With `'on-demand'` it appears at
   * once, and a file is fetched by `loadFile` or a `pin`.
   */
  attachments?: 'eager' | 'on-demand';
  /** With `'on-demand'`, how many bytes of unpinned files the device keeps. 100,000,000 by default. */
  attachmentBudget?: number;
  sync?: SyncOptions<NoInfer<T>>;
}

export function assertOptions<T, Input>(
  name: string,
  { version = 1, user, sync, attachments = 'eager', attachmentBudget = 0 }: OfflineStoreOptions<T, Input>,
): void {
  const refuse = (message: string): never => {
    throw new HaversackError('offline/bad-option', message);
  };
  if (!isName(name)) refuse(`A store's name must be text of 1 to ${MAX_KEY_LENGTH} characters.`);
  if (user !== undefined && !isName(user)) refuse(`"user" must be text of 1 to ${MAX_KEY_LENGTH} characters.`);
  if (!Number.isSafeInteger(version) || version < 0) refuse(`"version" must be a whole number, not ${version}.`);
  if (attachments !== 'eager' && attachments !== 'on-demand')
    refuse(`"attachments" must be 'eager' or 'on-demand', not '${attachments}'.`);
  if (!(typeof attachmentBudget === 'number' && attachmentBudget >= 0))
    refuse(`"attachmentBudget" must be a number of bytes, not ${attachmentBudget}.`);
  if (!sync) return;
  if (sync.transport && !sync.transport.files && attachments === 'on-demand')
    refuse(`"attachments: 'on-demand'" needs the sync server's "url". This transport cannot fetch a file by itself.`);
  if (sync.transport ? !sync.transport.name : typeof sync.url !== 'string')
    refuse('"sync" needs a "url", or a "transport" with a name.');
  const { strategy = 'manual' } = sync;
  if (typeof strategy !== 'function' && !['manual', 'client-wins', 'server-wins'].includes(strategy)) {
    refuse(`"strategy" must be 'manual', 'client-wins', 'server-wins' or a function, not '${strategy}'.`);
  }
}
