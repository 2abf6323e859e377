import { defineQuery, useQueryState } from '../../router/index';
import { batch, computed, deepEqual, type Signal } from '../../runtime/index';
import type { Model } from '../data/collection';
import type { ListColumn } from '../data/columns';
import type { Filter, Query } from '../data/source';
import { type FilterField, filterFieldsOf, toFilter } from './filters';

type Param = string | number | string[];

/** All that a list shows, which is all in its address. */
export interface ListState {
  fields(): FilterField[];
  query(): Query;
  columns(): ListColumn[];
  get(param: string): Param;
  /** Sets some parameters, and goes back to the first page unless they are about pages or columns. */
  set(values: Record<string, Param>, how?: 'correct'): void;
  /** Takes the search and these fields' filters off, or by default all. */
  clear(fields?: FilterField[]): void;
  /** The query without the page, as a saved view holds it. */
  serialize(): string;
  restore(query: string): void;
}

export interface ListProps {
  model: Model;
  state: ListState;
}

export const MAX_PAGE_SIZE = 500;
const TYPING_MS = 300;

export function createListState(model: Model): ListState {
  const fields = filterFieldsOf(model);
  const visible = computed(() => fields.filter(({ info }) => !model.isHidden(info.key)));
  const defaults: Record<string, Param> = {
    q: '',
    ...Object.fromEntries(
      fields.flatMap(({ kind, params }) => params.map((param) => [param, kind === 'options' ? [] : ''])),
    ),
    sort: model.options.sort ?? '',
    cols: [],
    size: model.options.pageSize ?? 25,
    page: 1,
  };
  const typed = new Set(['q', ...fields.flatMap(({ kind, params }) => (/text|number|date/.test(kind) ? params : []))]);
  const signals = new Map(
    Object.entries(defaults).map(([param, fallback]) => [
      param,
      useQueryState(
        param,
        fallback as string,
        typed.has(param) ? { debounce: TYPING_MS } : { history: 'push' },
      ) as Signal<Param>,
    ]),
  );
  /** Going back to a page that exists must not add an entry, or Back would return to the one that does not. */
  const page = useQueryState('page', 1);
  const link = defineQuery(
    Object.fromEntries(Object.entries(defaults).map(([param, fallback]) => [param, { default: fallback as string }])),
  );
  const get = (param: string): Param => (signals.get(param) as Signal<Param>)();
  const whole = (param: string, max: number): number => Math.min(max, Math.max(1, Math.floor(get(param) as number)));

  const set: ListState['set'] = (values, how) =>
    batch(() => {
      if (how === 'correct') return page.set(values.page as number);
      if (!('cols' in values)) page.set(1);
      for (const [param, value] of Object.entries(values)) signals.get(param)?.set(value);
    });

  return {
    fields: visible,
    get,
    set,
    query: computed(
      () => ({
        search: (get('q') as string).trim(),
        sort: model.toOrder(get('sort') as string),
        filters: Object.fromEntries(
          visible()
            .map((field) => [field.info.key, toFilter(field, field.params.map(get))])
            .filter(([, filter]) => filter),
        ) as Record<string, Filter>,
        page: whole('page', 1e6),
        pageSize: whole('size', MAX_PAGE_SIZE),
      }),
      { equals: deepEqual },
    ),
    columns: computed(
      () => {
        const chosen = model.columns().filter(({ key }) => (get('cols') as string[]).includes(key));
        return chosen.length > 0 ? chosen : model.columns().filter(({ hidden }) => !hidden);
      },
      { equals: deepEqual },
    ),
    clear(some) {
      const params = [...(some ? [] : ['q']), ...(some ?? fields).flatMap((field) => field.params)];
      set(Object.fromEntries(params.map((param) => [param, defaults[param] as Param])));
    },
    serialize: () =>
      link.serialize(
        Object.fromEntries(
          [...signals.keys()].filter((param) => param !== 'page').map((param) => [param, get(param) as string]),
        ),
      ),
    restore: (query) => set(link.parse(query)),
  };
}
