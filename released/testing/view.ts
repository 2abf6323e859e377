import type { OfflineStore } from 'haversack/offline';
import { contents, type Site } from './site';

/** All that a store shows a person, in the terms that every release has. */
export async function viewOf(store: OfflineStore<Site>) {
  const conflicts = store.conflicts().map(async ({ id, key, fields, base, local, remote }) => ({
    id,
    key,
    fields,
    base: await contents([base]),
    local: await contents([local]),
    remote: await contents([remote]),
  }));
  const rejected = store.rejected().map(async ({ id, key, code, reason, errors, record, edits }) => ({
    id,
    key,
    code,
    reason,
    errors,
    record: await contents([record]),
    edits: edits.map(({ collection, key }) => [collection, key]),
  }));
  return {
    pending: store.pending(),
    statuses: Object.fromEntries(store.items().map(({ id }) => [id, store.statusOf(id)])),
    records: await contents(store.items()),
    conflicts: await Promise.all(conflicts),
    rejected: await Promise.all(rejected),
  };
}

/** How many edits are queued, in conflict and rejected. */
export const unsettled = (store: OfflineStore<Site>) => ({
  pending: store.pending(),
  conflicts: store.conflicts().length,
  rejected: store.rejected().length,
});

export const NONE = { pending: 0, conflicts: 0, rejected: 0 };
