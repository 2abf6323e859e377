import type { Discarded, OfflineStore } from '../../offline/index';
import { type Component, computed, For, Show, signal, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import type { Row } from '../schema';
import { TaskButton } from '../shell/actions';
import { describeFailure, download, Heading } from '../shell/parts';
import { asPart } from '../shell/provider';
import { useScene } from '../shell/scene';
import { DiscardedCard, formatTime, QueuedCard } from './edits';
import { ConflictCard, RejectedCard } from './problems';
import { countOpen, type SyncProps, storesOf, summarize, undoneIn } from './status';
import { Transfers } from './transfers';

const CARDS_AT_ONCE = 50;

/**
 * How syncing stands, with the conflicts to settle, and the rejected, queued and discarded edits.
 * @example <SyncScreen collections={[inspections]} />
 */
export const SyncScreen: Component<SyncProps> = /* @__PURE__ */ asPart((props) => {
  const { texts, locale } = useScene();
  const stores = storesOf(props);
  const models = stores.map((store) => (props.collections as Model[]).find((model) => model.store === store) as Model);
  const isSettled = (): boolean => !stores.some(countOpen);
  const lastSynced = computed(() => Math.min(...stores.flatMap((store) => store.lastSynced()?.getTime() ?? [])));
  const failure = (): unknown => stores.map((store) => store.error()).find(Boolean);
  const status = signal<HTMLElement>();
  const onSettle = (): void => status()?.focus({ preventScroll: true });

  async function rescue(): Promise<void> {
    // Each file covers a whole database, which several stores may share.
    const files = new Map<string, Blob>();
    for (const store of stores.filter((each) => each.pending() + countOpen(each) > 0)) {
      const file = await store.exportUnsent();
      if (![...files.values()].some(({ size }) => size === file.size)) files.set(store.name, file);
    }
    for (const [name, file] of files) download(file, `unsent-${name}.json`);
  }

  /** A card is drawn again when its entry changes, as a conflict does when the server's value moves on. */
  function section<Entry extends object>(
    title: string,
    read: (store: OfflineStore<Row>) => Entry[],
    card: (model: Model, entry: Entry) => View,
    note?: string,
  ): View {
    const room = signal(CARDS_AT_ONCE);
    const entries = computed(
      () => new Map(models.flatMap((model) => read(model.store as OfflineStore<Row>).map((entry) => [entry, model]))),
    );
    const hidden = (): number => Math.max(0, entries().size - room());
    return (
      <Show when={() => entries().size > 0}>
        <h2>{title}</h2>
        {note && <p class="hv-note hv-muted">{note}</p>}
        <For each={() => [...entries().keys()].slice(0, room())}>
          {(entry) => card(entries.peek().get(entry) as Model, entry)}
        </For>
        <Show when={hidden}>
          <button type="button" class="hv-more" onClick={() => room.update((count) => count + CARDS_AT_ONCE)}>
            {() => texts.showMore(Math.min(hidden(), CARDS_AT_ONCE))}
          </button>
        </Show>
      </Show>
    );
  }

  const discardedCard = (model: Model, entry: Discarded<Row>): View => (
    <DiscardedCard model={model} entry={entry} onSettle={onSettle} />
  );
  return (
    <div class="hv-narrow">
      <Heading title={texts.sync}>
        <TaskButton run={() => Promise.all(stores.map((store) => store.sync()))}>{texts.syncNow}</TaskButton>
      </Heading>
      <div class="hv-card hv-problem" tabIndex={-1} ref={status.set}>
        <p>
          <b>{() => summarize(stores, texts).text}</b>
        </p>
        <Show when={failure}>{(error) => <p class="hv-muted">{describeFailure(error)}</p>}</Show>
        <Show when={() => Number.isFinite(lastSynced())}>
          <p class="hv-muted">{() => texts.lastSynced(formatTime(new Date(lastSynced()), locale))}</p>
        </Show>
        <Show when={isSettled}>
          <p class="hv-muted">{texts.nothingToSettle}</p>
        </Show>
        <Show when={() => !isSettled() || stores.some((store) => store.pending())}>
          <TaskButton class="hv-link" run={rescue}>
            {texts.rescue}
          </TaskButton>
        </Show>
      </div>
      {section(texts.undone, undoneIn, discardedCard, texts.undoneWarning)}
      {section(
        texts.conflicts,
        (store) => store.conflicts(),
        (model, conflict) => (
          <ConflictCard model={model} conflict={conflict} onSettle={onSettle} />
        ),
      )}
      {section(
        texts.rejected,
        (store) => store.rejected(),
        (model, entry) => (
          <RejectedCard model={model} entry={entry} onSettle={onSettle} />
        ),
      )}
      <Transfers models={models} />
      {section(
        texts.queued,
        (store) => store.queued(),
        (model, entry) => (
          <QueuedCard model={model} entry={entry} onSettle={onSettle} />
        ),
      )}
      {section(
        texts.discarded,
        (store) => store.discarded().filter(({ reason }) => reason !== 'undone'),
        discardedCard,
        texts.discardedNote,
      )}
    </div>
  );
});
