import type { OfflineStore } from 'haversack/offline';
import type { Site } from '../sites';
import { type Change, changesOf } from './cells';

export interface Listed {
  edits: { key: string; before: unknown; after: unknown }[];
}

export function changesIn({ edits }: Listed): Change[] {
  return edits.flatMap(({ key, before, after }) => changesOf(key, before, after));
}

/** What a store's lists offer to a person. A value that an entry only has around its changes is not offered. */
export function listedIn(store: OfflineStore<Site>): Change[] {
  return [
    ...store.conflicts().flatMap(({ key, remote, local }) => changesOf(key, remote, local)),
    ...[...store.queued(), ...store.rejected(), ...store.discarded()].flatMap(changesIn),
  ];
}
