import { computed } from '../../runtime/index';
import type { Wait } from '../device/entries';
import type { Row } from '../protocol/messages';
import type { OfflineStore } from '../types';
import { createConflicts, type Strategy } from './conflicts';
import type { Desk } from './desk';
import { createDiscards } from './discarded';
import { createQueue } from './queued';
import { createRejections } from './rejected';
import { createVerdicts } from './verdict';

type Members =
  | 'conflicts'
  | 'resolve'
  | 'rejected'
  | 'retry'
  | 'discard'
  | 'discarded'
  | 'putBack'
  | 'queued'
  | 'cancel'
  | 'verdict';

export interface Review extends Pick<OfflineStore<Row>, Members> {
  kindOf(key: string): 'conflict' | 'rejected' | undefined;
}

/** The lists in which a person sees what became of their edits, and decides on them. Call it under the store's owner. */
export function createReview(
  desk: Desk,
  strategy: Strategy<Row> | undefined,
  isLocal: () => boolean,
  ended: () => Error | undefined,
  lastSynced: () => unknown,
  waits: () => ReadonlyMap<string, Wait> | undefined,
): Review {
  const conflicts = createConflicts(desk, strategy, lastSynced);
  const { toRejected, ...rejections } = createRejections(desk);
  const { toListed, ...discards } = createDiscards(desk);
  const kinds = computed(() => {
    const found = new Map<string, 'conflict' | 'rejected'>();
    for (const { problem, edits } of desk.problems()) {
      for (const { collection, key } of problem === 'discarded' ? [] : edits) {
        if (collection === desk.target.collection.name) found.set(key, problem === 'conflict' ? problem : 'rejected');
      }
    }
    return found;
  });
  return {
    ...conflicts,
    ...rejections,
    ...discards,
    ...createQueue(desk, isLocal, waits),
    verdict: createVerdicts(desk, { conflicts: conflicts.conflicts, toRejected, toDiscarded: toListed, ended }),
    kindOf: (key) => kinds().get(key),
  };
}
