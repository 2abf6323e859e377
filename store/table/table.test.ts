// @vitest-environment happy-dom
import fc from 'fast-check';
import { createRoot, effect, signal } from 'haversack';
import { useQueryState } from 'haversack/router';
import { bindTable, createDataTable, type DataTableOptions } from 'haversack/store';
import { expect, it, vi } from 'vitest';
import { createRealm } from '../../runtime/internal';

const PEOPLE = [
  { id: 1, name: 'Zoë', city: 'Łódź', age: 30 },
  { id: 2, name: 'émile', city: 'Paris', age: 9 },
  { id: 3, name: 'Ann', city: 'Paris', age: null },
  { id: 4, name: 'Bo', city: 'Gießen', age: 30 },
  { id: 5, name: 'Cy', city: '', age: 100 },
];
type Person = (typeof PEOPLE)[number];

function people(options: Partial<DataTableOptions<Person>> = {}) {
  const table = createDataTable({
    data: PEOPLE,
    columns: [{ key: 'name' }, { key: 'city' }, { key: 'age' }],
    ...options,
  });
  return {
    ...table,
    ids: () =>
      table
        .rows()
        .map((row) => row.id)
        .join(''),
  };
}

function sorted(values: unknown[], locale?: string) {
  const table = createDataTable({ data: values.map((value) => ({ value })), columns: [{ key: 'value' }], locale });
  table.sort('value');
  return table.rows().map((row) => row.value);
}

function visit(search: string, test: () => void) {
  history.replaceState(null, '', `/${search}`);
  createRealm((dispose) => {
    test();
    dispose();
  });
}

it('sorts stably, with blanks last both ways', () => {
  const table = people();
  const cycle = [1, 2, 3].map(() => {
    table.toggleSort('age');
    return table.ids();
  });
  expect(cycle).toEqual(['21453', '51423', '12345']);
});

it('understands dates, numbers in text and locale', () => {
  const [early, late, invalid] = [new Date(1), new Date(2), new Date(Number.NaN)];
  expect(sorted([invalid, late, early])).toEqual([early, late, invalid]);
  expect(sorted(['z', 'a10', 'ö', 'a9'], 'de')).toEqual(['a9', 'a10', 'ö', 'z']);
  expect(sorted([null, Infinity, 0, -0, -1.5])).toEqual([-1.5, 0, -0, Infinity, null]);
  expect(sorted(['a', '', 2, 1])).toEqual([1, 2, 'a', '']);
  expect(sorted(['ö', 'z'], 'sv')).toEqual(['z', 'ö']);
});

it('sorts by several columns, and ignores unknown ones', () => {
  const table = people({ initialSort: { key: 'age', direction: 'desc' } });
  table.toggleSort('name', { multi: true });
  table.sort('missing');
  expect(table.ids()).toBe('54123');
});

it('sorts by a comparison of rows', () => {
  const table = people({ columns: [{ key: 'length', compare: (a, b) => a.name.length - b.name.length }] });
  table.sort('length');
  expect(table.ids()).toBe('45132');
});

it.each([
  ['ZOE', '1'],
  ['lodz', '1'],
  ['giessen', '4'],
  [' paris ÉMI ', '2'],
  ['null', ''],
  ['annparis', ''],
])('searches for "%s"', (text, ids) => {
  const table = people();
  table.filter(text);
  expect(table.ids()).toBe(ids);
});

it('filters columns, and searches only visible ones', () => {
  const table = people();
  table.filterColumn('age', { max: 30 });
  expect(table.ids()).toBe('124');
  table.filterColumn('city', ['Paris', 'Gießen']);
  table.filterColumn('name', 'EM');
  expect(table.ids()).toBe('2');
  table.clearFilters();
  table.filter('paris');
  table.toggleColumn('city');
  expect([table.ids(), table.visibleColumns().length]).toEqual(['', 2]);
});

it('reads each cell once for each change of the data', () => {
  const accessor = vi.fn((row: Person) => row.name);
  const table = people({ columns: [{ key: 'name', accessor }] });
  effect(() => void table.rows());
  for (const text of ['a', 'b', 'c']) {
    table.filter(text);
    table.toggleSort('name');
  }
  expect(accessor).toHaveBeenCalledTimes(PEOPLE.length);
});

it('keeps the page valid, and remembers one asked for before the data came', () => {
  const data = signal<Person[]>([]);
  const table = people({ data, pageSize: 2 });
  table.goToPage(3);
  expect(table.page()).toBe(1);
  data.set(PEOPLE);
  table.nextPage();
  expect(table.ids()).toBe('5');
  data.set(PEOPLE.slice(0, 3));
  expect([table.page(), table.totalPages(), table.ids()]).toEqual([2, 2, '3']);
  table.setPageSize(1);
  expect(table.ids()).toBe('3');
  table.goToPage(Number.NaN);
  expect(table.page()).toBe(1);
});

it('keeps the selection across pages and fresh rows', () => {
  const data = signal(PEOPLE);
  const table = people({ data, pageSize: 2 });
  table.selectPage();
  expect(table.pageSelection()).toBe('all');
  table.nextPage();
  table.toggleSelected(PEOPLE[2] as Person);
  data.set(structuredClone(PEOPLE.slice(1)));
  expect([table.selectedRows().map((row) => row.id), table.pageSelection()]).toEqual([[2, 3], 'none']);
});

it('subscribes no caller of an action', () => {
  const data = signal(PEOPLE);
  const table = people({ data, pageSize: 2 });
  const actAll = vi.fn(() => {
    table.filter('a');
    table.filterColumn('age', [9]);
    table.clearFilters();
    table.sort('age');
    table.toggleSort('name');
    table.goToPage(2);
    table.nextPage();
    table.prevPage();
    table.setPageSize(3);
    table.toggleColumn('age');
    table.toggleSelected(PEOPLE[0] as Person);
    table.selectAll();
    table.clearSelection();
  });
  effect(actAll);
  data.set(PEOPLE.slice(1));
  actAll();
  expect(actAll).toHaveBeenCalledTimes(2);
});

it('leaves the work to a server, and asks again when its total shrinks', async () => {
  const table = createRoot(() =>
    people({ data: () => reply()?.rows, pageSize: 2, server: { total: () => reply()?.total } }),
  );
  table.setState({ search: 'x', page: 9 });
  expect(table.query()).toMatchObject({ search: 'x', page: 9, pageSize: 2 });
  const reply = signal<{ rows: Person[]; total: number } | undefined>({ rows: PEOPLE.slice(0, 2), total: 40 });
  await Promise.resolve();
  expect([table.ids(), table.totalPages(), table.query().page]).toEqual(['12', 20, 9]);
  reply.set({ rows: [], total: 5 });
  reply.set(undefined);
  expect([table.page(), table.query().page]).toEqual([3, 3]);
});

it('refuses duplicate columns and empty pages', () => {
  expect(() => people({ pageSize: 0 })).toThrow(expect.objectContaining({ code: 'table/page-size' }));
  expect(() => people({ columns: [{ key: 'a' }, { key: 'a' }] })).toThrow(
    expect.objectContaining({ code: 'table/duplicate-column' }),
  );
});

it('follows the URL from one effect, without looping', () =>
  visit('?page=2&sort=name', () => {
    const [search, page, sortCol] = [useQueryState('q', ''), useQueryState('page', 1), useQueryState('sort', '')];
    const table = people({ pageSize: 2 });
    const connect = vi.fn(() => {
      table.filter(search());
      table.goToPage(page());
      if (sortCol()) table.sort(sortCol());
    });
    effect(connect);
    expect(table.ids()).toBe('52');
    search.set('paris');
    expect([table.ids(), connect.mock.calls.length]).toEqual(['32', 2]);
  }));

it('binds to the URL both ways, keeping a linked page while the data loads', () =>
  visit('?page=2&sort=-age,name', () => {
    const data = signal<Person[]>([]);
    const table = people({ data, pageSize: 2 });
    const [search, page, sort] = [useQueryState('q', ''), useQueryState('page', 1), useQueryState('sort', '')];
    const city = useQueryState('city', '');
    const stop = bindTable(table, { search, page, sort, filters: { city } });
    data.set(PEOPLE);
    expect([table.ids(), page()]).toEqual(['12', 2]);
    table.filterColumn('city', 'par');
    table.sort('name');
    expect([city(), page(), sort()]).toEqual(['par', 1, 'name']);
    history.replaceState(null, '', '/?q=e&page=2');
    dispatchEvent(new PopStateEvent('popstate'));
    expect([table.ids(), location.search]).toEqual(['4', '?q=e&page=2']);
    stop();
    table.filter('bo');
    expect(search()).toBe('e');
  }));

it('tells the first sort from none in a bound signal', () => {
  const table = people({ initialSort: { key: 'age', direction: 'desc' } });
  const sort = signal('');
  bindTable(table, { sort });
  table.toggleSort('age');
  expect(sort()).toBe('-');
  sort.set('');
  expect(table.ids()).toBe('51423');
});

it.each([0, 2000])('sorts %i or more numbers stably, with blanks last', (minLength) => {
  const cell = fc.oneof(fc.double(), fc.constantFrom(0, -0, 1, -1, Infinity, -Infinity, Number.NaN, null));
  fc.assert(
    fc.property(
      fc.array(cell, { minLength, maxLength: minLength + 30 }),
      fc.constantFrom('asc' as const, 'desc' as const),
      (cells, direction) => {
        const data = cells.map((value, id) => ({ id, value }));
        const table = createDataTable({ data, columns: [{ key: 'value' }], initialSort: { key: 'value', direction } });
        const isBlank = ({ value }: (typeof data)[0]) => value === null || Number.isNaN(value);
        const sign = direction === 'asc' ? 1 : -1;
        const sorted = data
          .filter((row) => !isBlank(row))
          .sort((a, b) => sign * (+(a.value! > b.value!) - +(a.value! < b.value!)));
        expect(table.matchingRows()).toEqual([...sorted, ...data.filter(isBlank)]);
      },
    ),
    { seed: 1, numRuns: 20 },
  );
});
