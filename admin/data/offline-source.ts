import { kindOf } from '../../model/index';
import { InvalidRecordError, type OfflineStore, type QueryOptions } from '../../offline/index';
import { computed, deepEqual, signal } from '../../runtime/index';
import { isBlank, type Key, type Row } from '../schema';
import type { Paths } from './paths';
import { type Filter, KeyTaken, type Page, type Query, type Reading, type Source } from './source';

export function fromOffline(store: OfflineStore<Row>, keyField: string, paths: Paths): Source {
  const opened = signal<{ error?: unknown }>();
  store.ready.then(
    () => opened.set({}),
    (error: unknown) => opened.set({ error }),
  );
  /** On a new device, what is not here yet may be on its way. */
  const isArriving = (): boolean => !store.fetched() && !store.error();
  const reading = <T>(value: () => T, isNothing: (value: T) => boolean): Reading<T> => ({
    value: () => (opened() && !opened()?.error && !(isArriving() && isNothing(value())) ? value() : undefined),
    loading: () => !opened() || isArriving(),
    error: () => opened()?.error,
    retry: () => location.reload(),
  });

  async function createMany(records: Row[]): Promise<unknown[]> {
    await store.ready;
    const outcomes: unknown[] = records.map((record) =>
      store.get(record[keyField] as Key) ? new KeyTaken() : undefined,
    );
    const fresh = records.filter((_, i) => !outcomes[i]);
    return store.putMany(fresh).then(
      () => outcomes,
      async (error: unknown) => {
        if (fresh.length === 1 || !(error instanceof InvalidRecordError))
          return outcomes.map((outcome) => outcome ?? error);
        // One bad record has stopped them all.
        return (await Promise.all(records.map((record) => createMany([record])))).flat();
      },
    );
  }

  return {
    createMany,
    batchSize: 250,
    lookUp: store.get,
    hidden: () => store.hidden(),
    watchPage(query) {
      // Apart from the page's number, so that turning a page does not sort anew.
      const criteria = computed(() => ({ ...query(), page: 1, pageSize: 1 }), { equals: deepEqual });
      const matches = store.query(computed(() => toOptions(criteria(), paths)));
      return reading(
        computed(() => toPage(matches(), query())),
        ({ items }) => items.length === 0,
      );
    },
    watchRecord: (key) =>
      reading(
        () => store.get(key) ?? null,
        (record) => !record,
      ),
    async find(query) {
      await store.ready;
      return toPage(store.query(toOptions(query, paths)).peek(), query);
    },
    async hold(key) {
      await store.ready;
      const record = store.get(key);
      const ifUnchanged = async (write: () => Promise<void>): Promise<boolean> =>
        store.get(key) === record && write().then(() => true);
      return (
        record && {
          record,
          update: (patch) => ifUnchanged(() => store.update(key, patch)),
          remove: () => ifUnchanged(() => store.remove(key)),
        }
      );
    },
    async create(record) {
      const [failure] = await createMany([record]);
      if (failure) throw failure;
      return record;
    },
    async refresh() {},
    errorsOf: (failure) =>
      failure instanceof InvalidRecordError ? failure.errors : { '': [String((failure as Error)?.message ?? failure)] },
  };
}

function toPage(matches: Row[], { page, pageSize }: Query): Page {
  return { items: matches.slice((page - 1) * pageSize, page * pageSize), total: matches.length };
}

function toOptions({ search, sort, filters }: Query, { fieldAt, read }: Paths): QueryOptions<Row> {
  const tests = Object.entries(filters).map(([key, filter]) => {
    const info = fieldAt(key);
    const dayOf = info && !Array.isArray(filter) ? kindOf(info).dayOf : undefined;
    return (record: Row): boolean => {
      const value = read(record, key);
      const values = Array.isArray(value) || value instanceof Set ? [...value] : [value];
      return values.some((each) => passes(dayOf ? dayOf(each) : each, filter));
    };
  });
  return { search, orderBy: sort, where: (record) => tests.every((test) => test(record)) };
}

/** As the sync server's REST face reads a filter, so that a link means the same on either source. */
function passes(given: unknown, filter: Filter): boolean {
  const value = given instanceof Date ? given.toISOString() : (given as string | number);
  if (Array.isArray(filter)) return filter.some((wanted) => String(wanted) === String(value ?? ''));
  const { gte, lte, lt, contains } = filter as Exclude<Filter, readonly unknown[]>;
  if (isBlank(value)) return false;
  if (contains !== undefined) return String(value).toLowerCase().includes(contains.toLowerCase());
  return (
    !(gte !== undefined && value < gte) &&
    !(lte !== undefined && (value as number) > lte) &&
    !(lt !== undefined && value >= lt)
  );
}
