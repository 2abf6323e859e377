import type { Discarded, OfflineStore } from '../../offline/index';
import { type Component, match, type View } from '../../runtime/index';
import type { Collection, Model } from '../data/collection';
import type { Key, Row } from '../schema';
import { To } from '../shell/parts';
import { asPart } from '../shell/provider';
import { type Scene, useScene } from '../shell/scene';

export interface SyncProps {
  /** Those that are not offline stores are passed over. */
  collections: readonly Collection[];
}

type Tone = 'good' | 'waiting' | 'bad';

const TONES = { synced: 'good', local: 'good', pending: 'waiting', conflict: 'bad', rejected: 'bad' } as const;

export function storesOf({ collections }: SyncProps): OfflineStore<Row>[] {
  return [...new Set((collections as Model[]).flatMap(({ store }) => store ?? []))];
}

/** Whether the server has one record. */
export function Status({ model, id }: { model: Model; id: Key }): View {
  const { texts } = useScene();
  return match(
    () => model.store?.statusOf(id),
    (status) => {
      if (!status) return null;
      const [style, text] = [`hv-pill hv-${TONES[status]}`, texts.statuses[status]];
      return TONES[status] === 'bad' ? (
        <To place={{ screen: 'sync' }} class={style}>
          {text}
        </To>
      ) : (
        <span class={style}>{text}</span>
      );
    },
  );
}

/** What a restore of the server undid, and a person has yet to send again or decline. */
export function undoneIn(store: OfflineStore<Row>): Discarded<Row>[] {
  return store.discarded().filter(({ reason }) => reason === 'undone');
}

/** How many entries wait for a person's choice. */
export function countOpen(store: OfflineStore<Row>): number {
  return store.conflicts().length + store.rejected().length + undoneIn(store).length;
}

export function summarize(stores: OfflineStore<Row>[], texts: Scene['texts']): { text: string; tone: Tone } {
  const sum = (count: (store: OfflineStore<Row>) => number): number =>
    stores.reduce((total, store) => total + count(store), 0);
  const [pending, problems] = [sum((store) => store.pending()), sum(countOpen)];
  const failing = stores.filter((store) => store.error());
  const isOffline =
    failing.length > 0 &&
    failing.every(
      (store) =>
        !store.online() && /^offline\/(network|bad-reply)$/.test((store.error() as { code?: string }).code ?? ''),
    );
  const isWorking = stores.some(
    (store) => (store.syncing() && store.progress().done > 0) || (!store.fetched() && !store.paused()),
  );
  const state = isOffline ? texts.offline : failing.length > 0 ? texts.syncFailed : isWorking && texts.syncing;
  const parts = [state, pending > 0 && texts.toSend(pending), problems > 0 && texts.toSettle(problems)].filter(Boolean);
  const tone = problems > 0 || (failing.length > 0 && !isOffline) ? 'bad' : parts.length > 0 ? 'waiting' : 'good';
  return {
    tone,
    text: parts.join(' · ') || (stores.some((store) => store.online()) ? texts.upToDate : texts.statuses.local),
  };
}

/**
 * How syncing stands, in a few words that lead to the sync screen.
 * @example <SyncIndicator collections={[inspections]} />
 */
export const SyncIndicator: Component<SyncProps> = /* @__PURE__ */ asPart((props) => {
  const { texts } = useScene();
  const summary = (): ReturnType<typeof summarize> => summarize(storesOf(props), texts);
  return (
    <span role="status" class={['hv-indicator', () => `hv-${summary().tone}`]}>
      <To place={{ screen: 'sync' }} class="hv-pill">
        {() => summary().text}
      </To>
    </span>
  );
});
