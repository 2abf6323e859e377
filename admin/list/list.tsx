import { type Component, computed, deepEqual, effect, Show, signal, untrack } from '../../runtime/index';
import type { Collection, Model } from '../data/collection';
import type { Query } from '../data/source';
import type { Row } from '../schema';
import { ActionButtons, actionsOf, exportRecords, TaskButton } from '../shell/actions';
import { Heading, LoadFailure, To } from '../shell/parts';
import { asPart } from '../shell/provider';
import { useScene, useShortcut } from '../shell/scene';
import { Pager } from './pager';
import { createSelection } from './selection';
import { createListState, type ListState, MAX_PAGE_SIZE } from './state';
import { Table } from './table';
import { Toolbar } from './toolbar';

const TYPING_MS = 200;

/**
 * A collection's list: search, filters, order, pages and columns, all kept in the address, with saved views and actions
 * on the selected rows.
 * @example <RecordList collection={airports} />
 */
export const RecordList: Component<{ collection: Collection }> = /* @__PURE__ */ asPart((props) => {
  const model = props.collection as Model;
  const scene = useScene();
  const { texts, navigation } = scene;
  const state = createListState(model);
  const asked = whenTypingPauses(state);
  const page = model.source.watchPage(asked);
  const isBusy = (): boolean => page.loading() || asked() !== state.query();
  const rows = computed(
    () => page.value()?.items.filter((record) => !model.leaving().has(String(model.keyOf(record)))) ?? [],
  );
  const total = (): number => (page.value()?.total ?? 0) - ((page.value()?.items.length ?? 0) - rows().length);
  const isNarrowed = (): boolean => Boolean(asked().search) || Object.keys(asked().filters).length > 0;
  const selection = actionsOf(model, scene).length > 0 ? createSelection(model, state, rows) : undefined;
  const create = { screen: 'create', collection: model } as const;
  if (navigation && model.can('create')) useShortcut('n', texts.create, () => navigation.go(create));
  const list = signal<HTMLElement>();
  /** For when the button that had the focus is about to go. */
  const keepFocus = (): void => list()?.focus({ preventScroll: true });
  const endSelection = (): void => {
    keepFocus();
    selection?.clear();
  };

  return (
    <>
      <Heading title={model.label}>
        <Show when={() => model.can('import') && model.can('create')}>
          <To place={{ screen: 'import', collection: model }} class="hv-button">
            {texts.import}
          </To>
        </Show>
        <Show when={() => model.can('export')}>
          <TaskButton run={async () => exportRecords(model, await findAll(model, state.query()), scene)}>
            {texts.export}
          </TaskButton>
        </Show>
        <Show when={() => model.can('create')}>
          <To place={create} class="hv-button hv-primary">
            {texts.create}
          </To>
        </Show>
      </Heading>
      <Toolbar model={model} state={state} />
      <LoadFailure reading={page} />
      <div class="hv-records" tabIndex={-1} ref={list.set} hidden={() => page.error() !== undefined && !page.value()}>
        <Show when={() => rows().length}>
          <Table model={model} state={state} rows={rows} selection={selection} isBusy={isBusy} />
        </Show>
        <div class="hv-empty" role="status" hidden={() => rows().length > 0}>
          <p>
            {() =>
              rows().length === 0 &&
              (!page.value() || total() > 0 ? texts.loading : isNarrowed() ? texts.noMatch : texts.empty)
            }
          </p>
          <Show when={() => page.value() && rows().length === 0 && isNarrowed()}>
            <button
              type="button"
              onClick={() => {
                keepFocus();
                state.clear();
              }}
            >
              {texts.showAll}
            </button>
          </Show>
        </div>
      </div>
      <Pager
        state={state}
        total={total}
        isEstimate={() => page.value()?.estimated === true}
        isBusy={() => isBusy() || !page.value()}
      />
      <Show when={() => selection?.records().length}>
        <section class="hv-bulk" aria-label={texts.selection}>
          <b role="status">{() => texts.selected(selection?.records().length ?? 0)}</b>
          <ActionButtons model={model} records={() => selection?.records() ?? []} onDone={endSelection} />
          <button type="button" onClick={endSelection}>
            {texts.clear}
          </button>
        </section>
      </Show>
    </>
  );
});

/** The list's query, held back while a search or a filter is still being typed. */
function whenTypingPauses(state: ListState): () => Query {
  const asked = signal(state.query());
  effect(() => {
    const [next, last] = [state.query(), untrack(asked)];
    if (deepEqual([next.search, next.filters], [last.search, last.filters])) return asked.set(next);
    const timer = setTimeout(() => asked.set(next), TYPING_MS);
    return () => clearTimeout(timer);
  });
  return asked;
}

async function findAll(
  model: Model,
  query: Query,
  pageSize = model.store ? Number.MAX_SAFE_INTEGER : MAX_PAGE_SIZE,
): Promise<Row[]> {
  const found = new Map<unknown, Row>();
  for (let page = 1; ; page++) {
    const listed = await model.source.find({ ...query, page, pageSize }).catch((error) => {
      if (error?.status !== 413 || pageSize === 1) throw error;
    });
    // The server bounds a reply by its bytes.
    if (!listed) return findAll(model, query, Math.ceil(pageSize / 5));
    const { items, total } = listed;
    const before = found.size;
    for (const record of items) found.set(model.keyOf(record), record);
    if (found.size >= total || found.size === before) return [...found.values()];
  }
}
