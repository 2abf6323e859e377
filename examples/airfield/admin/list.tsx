import { batch, computed, effect, For, Show, type View } from 'haversack';
import { createResource } from 'haversack/http';
import { useQueryStates } from 'haversack/router';
import * as z from 'zod';
import { Failure } from '../ui/control';
import { api } from './api';

const PAGE_SIZE = 25;

export interface Column<T> {
  field: keyof T & string;
  label: string;
  numeric?: boolean;
  show?: (record: T) => View;
}

export interface ListProps<T> {
  collection: string;
  title: string;
  schema: z.ZodType<T>;
  keyField: keyof T;
  columns: Column<T>[];
  /** A field, with `-` in front to sort downwards. */
  defaultSort: string;
  refetchInterval?: number;
  actions?: View;
}

/** A searchable, sortable, paged table whose state is all in the URL. */
export function List<T>(props: ListProps<T>): View {
  const { q, sort, page } = useQueryStates({
    q: { default: '' },
    sort: { default: props.defaultSort, history: 'push' },
    page: { default: 1, history: 'push' },
  });
  const current = computed(() => Math.min(Math.max(1, Math.floor(page())), 1e6));
  const schema = z.object({ items: z.array(props.schema), total: z.number() });
  const list = createResource(({ key: [path, params], signal }) => api.get(path, { params, schema, signal }), {
    key: () => [props.collection, { q: q(), sort: sort(), page: current(), pageSize: PAGE_SIZE }] as const,
    refetchOnFocus: true,
    refetchInterval: props.refetchInterval,
  });
  const pages = computed(() => Math.max(1, Math.ceil((list()?.total ?? 0) / PAGE_SIZE)));
  const fromFirstPage = (change: () => void): void =>
    batch(() => {
      change();
      page.set(1);
    });

  // A page past the end, as after its last row was deleted, gives way to the last one.
  effect(() => {
    if (list() && !list.loading() && current() > pages()) page.set(pages());
  });

  return (
    <>
      <div class="bar">
        <h1 class="first">{props.title}</h1>
        <input
          type="search"
          aria-label="Search"
          placeholder="Search"
          value={q}
          onInput={(event) => fromFirstPage(() => q.set(event.currentTarget.value))}
        />
        {props.actions}
      </div>
      <Failure error={list.error} />
      <div class="scroll">
        <table aria-label={props.title} aria-busy={list.loading}>
          <thead>
            <tr>
              <For each={props.columns}>
                {({ field, label, numeric }) => (
                  <th
                    scope="col"
                    class={{ number: numeric }}
                    aria-sort={() =>
                      sort() === field ? 'ascending' : sort() === `-${field}` ? 'descending' : undefined
                    }
                  >
                    <button
                      type="button"
                      class="plain"
                      onClick={() => fromFirstPage(() => sort.set(sort() === field ? `-${field}` : field))}
                    >
                      {label}
                    </button>
                  </th>
                )}
              </For>
            </tr>
          </thead>
          <tbody>
            <For each={() => list()?.items} key={props.keyField}>
              {(record) => (
                <tr>
                  {props.columns.map(({ field, numeric, show }) => (
                    <td class={{ number: numeric }}>{show ? show(record) : String(record[field] ?? '')}</td>
                  ))}
                </tr>
              )}
            </For>
            <Show when={() => list()?.total === 0}>
              <tr>
                <td class="muted" colSpan={props.columns.length}>
                  {() => (q() ? `Nothing matches “${q()}”.` : 'Nothing here yet.')}
                </td>
              </tr>
            </Show>
          </tbody>
        </table>
      </div>
      <div class="bar">
        <span class="first muted" role="status">
          <Show when={list} fallback={() => list.loading() && 'Loading…'}>
            {({ total }) => [`${total.toLocaleString('en-US')} found · page `, current, ' of ', pages]}
          </Show>
        </span>
        <button type="button" disabled={() => current() <= 1} onClick={() => page.set(current() - 1)}>
          Previous
        </button>
        <button type="button" disabled={() => current() >= pages()} onClick={() => page.set(current() + 1)}>
          Next
        </button>
      </div>
    </>
  );
}
