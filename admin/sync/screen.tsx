import { type Component, For, Show, signal, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { TaskButton } from '../shell/actions';
import { describeFailure, download, Heading } from '../shell/parts';
import { asPart } from '../shell/provider';
import { useScene } from '../shell/scene';
import { ConflictCard, RejectedCard } from './problems';
import { type SyncProps, storesOf, summarize } from './status';

/**
 * How syncing stands, with the conflicts to settle field by field and the rejected edits to mend or discard.
 * @example <SyncScreen collections={[inspections]} />
 */
export const SyncScreen: Component<SyncProps> = /* @__PURE__ */ asPart((props) => {
  const { texts } = useScene();
  const stores = storesOf(props);
  const models = stores.map((store) => (props.collections as Model[]).find((model) => model.store === store) as Model);
  const count = (kind: 'conflicts' | 'rejected'): number =>
    stores.reduce((total, store) => total + store[kind]().length, 0);
  const failure = (): unknown => stores.map((store) => store.error()).find(Boolean);
  const status = signal<HTMLElement>();
  const onSettle = (): void => status()?.focus({ preventScroll: true });

  async function rescue(): Promise<void> {
    // Each file covers a whole database, which several stores may share.
    const files = new Map<string, Blob>();
    for (const store of stores.filter(
      (each) => each.pending() + each.conflicts().length + each.rejected().length > 0,
    )) {
      const file = await store.exportUnsent();
      if (![...files.values()].some(({ size }) => size === file.size)) files.set(store.name, file);
    }
    for (const [name, file] of files) download(file, `unsent-${name}.json`);
  }

  const section = (kind: 'conflicts' | 'rejected', cards: (model: Model) => View): View => (
    <Show when={() => count(kind)}>
      <h2>{texts[kind]}</h2>
      {models.map(cards)}
    </Show>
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
        <Show when={() => count('conflicts') + count('rejected') === 0}>
          <p class="hv-muted">{texts.nothingToSettle}</p>
        </Show>
        <Show when={() => count('conflicts') + count('rejected') > 0 || stores.some((store) => store.pending())}>
          <TaskButton class="hv-link" run={rescue}>
            {texts.rescue}
          </TaskButton>
        </Show>
      </div>
      {section('conflicts', (model) => (
        <For each={model.store?.conflicts} key="id">
          {(conflict) => <ConflictCard model={model} conflict={conflict} onSettle={onSettle} />}
        </For>
      ))}
      {section('rejected', (model) => (
        <For each={model.store?.rejected} key="id">
          {(entry) => <RejectedCard model={model} entry={entry} onSettle={onSettle} />}
        </For>
      ))}
    </div>
  );
});
