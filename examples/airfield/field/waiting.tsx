// What the office does not have yet, and why, in an inspector's words.
import { computed, For, Show, type View } from 'haversack';
import type { OfflineStore, Queued, Transfer } from 'haversack/offline';
import type { Inspection } from '../schemas';

type Store = OfflineStore<Inspection>;

/** The form below stays in reach. The sync screen lists all. */
const MOST_SHOWN = 3;

export function Waiting({ store }: { store: Store }): View {
  const keys = computed(() => [...new Set(store.queued().map(({ key }) => key))]);
  return (
    <Show when={() => keys().length > 0}>
      <section class="hv-narrow hv-card waiting" aria-labelledby="waiting">
        <h2 id="waiting">Saved here, not yet at the office</h2>
        <ul>
          <For each={() => keys().slice(0, MOST_SHOWN)}>{(key) => <Unsent store={store} id={key} />}</For>
          <Show when={() => keys().length > MOST_SHOWN}>
            <li class="hv-muted">And {() => keys().length - MOST_SHOWN} more.</li>
          </Show>
        </ul>
      </section>
    </Show>
  );
}

function Unsent({ store, id }: { store: Store; id: string }): View {
  // An inspection's later edits wait for its first.
  const edit = computed(() => store.queued().find(({ key }) => key === id));
  const uploads = computed(() =>
    store.transfers().filter(({ key, direction }) => key === id && direction === 'upload'),
  );
  // A photo that has arrived is no longer a transfer, so the whole is taken from the record.
  const total = (): number => edit()?.record?.photos.reduce((sum, { size }) => sum + size, 0) ?? 0;
  const sent = (): number =>
    Math.max(
      0,
      uploads().reduce((sum, { size, loaded }) => sum - size + loaded, total()),
    );
  const title = (): string => {
    const record = edit()?.record;
    return record ? `${record.airport} runway ${record.runway}` : 'A deleted inspection';
  };
  return (
    <li>
      <b>{title}</b>
      <p role="status">{() => explain(store, edit(), uploads())}</p>
      <Show when={() => uploads().length > 0}>
        <progress aria-label={() => `Photos of ${title()}`} max={total} value={sent} />
        <p class="hv-muted">{() => `${kilobytes(sent())} of ${kilobytes(total())} kB sent`}</p>
      </Show>
    </li>
  );
}

function kilobytes(bytes: number): string {
  return Math.ceil(bytes / 1000).toLocaleString('en-US');
}

function explain(store: Store, edit: Queued<Inspection> | undefined, uploads: Transfer[]): string {
  const hasOne = (wanted: Transfer['state']): boolean => uploads.some(({ state }) => state === wanted);
  if (hasOne('active')) return 'Its photos are being sent. It follows when they have arrived.';
  if (hasOne('failed')) return 'Its photos were cut off. They will go on from where they stopped.';
  if (hasOne('queued')) return 'Its photos are waiting their turn.';
  if (edit?.waits?.code === 'offline/blocked') return 'The server will not take it just now. It is tried again later.';
  if (edit?.waits) return edit.waits.message;
  if (!store.error()) return 'It is on its way.';
  return store.online()
    ? `It could not be sent, and is tried again later. ${store.error()?.message}`
    : 'There is no connection. It goes by itself when there is one.';
}
