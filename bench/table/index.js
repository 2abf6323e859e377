import { readFileSync } from 'node:fs';
import {
  createTable,
  getCoreRowModel,
  getFilteredRowModel,
  getPaginationRowModel,
  getSortedRowModel,
} from '@tanstack/table-core';
import Papa from 'papaparse';
import { createDataTable } from '../../dist/store/index.js';
import { printTable, printTarget, setChart } from '../lib/report.js';
import { median } from '../lib/stats.js';

const SAMPLES = 7;
const PAGE_SIZE = 20;
const SCALE = 10;
const KEYS = ['zip_code', 'latitude', 'longitude', 'city', 'state', 'county'];
const NUMERIC = { latitude: true, longitude: true };

function readZipCodes() {
  const text = readFileSync(new URL('../../node_modules/vega-datasets/data/zipcodes.csv', import.meta.url), 'utf8');
  return Papa.parse(text, { header: true, skipEmptyLines: true, dynamicTyping: NUMERIC }).data;
}

/** Each copy has its own codes, places and names, as repeated values would make ranking easier. */
function enlarge(rows) {
  return Array.from({ length: SCALE }, (_, copy) =>
    rows.map((row) => ({
      ...row,
      zip_code: `${copy}${row.zip_code}`,
      latitude: row.latitude && row.latitude + copy * 1e-7,
      city: `${row.city} ${copy}`,
    })),
  ).flat();
}

// Each makes a table whose text columns are searchable. The peer sorts text with `text`, its faster way, which
// neither follows the locale nor reads numbers.
const LIBRARIES = {
  haversack(data) {
    const columns = KEYS.map((key) => ({ key, filterable: !NUMERIC[key] }));
    const table = createDataTable({ data, columns, pageSize: PAGE_SIZE });
    return {
      sort: (keys) => table.setState({ sort: keys.map((key) => ({ key, direction: 'asc' })) }),
      search: table.filter,
      page: table.rows,
      all: table.matchingRows,
    };
  },
  '@tanstack/table-core'(data) {
    const table = createTable({
      data,
      columns: KEYS.map((key) => ({
        accessorKey: key,
        sortingFn: NUMERIC[key] ? 'basic' : 'text',
        enableGlobalFilter: !NUMERIC[key],
      })),
      state: {},
      onStateChange() {},
      autoResetAll: false,
      globalFilterFn: 'includesString',
      getCoreRowModel: getCoreRowModel(),
      getFilteredRowModel: getFilteredRowModel(),
      getSortedRowModel: getSortedRowModel(),
      getPaginationRowModel: getPaginationRowModel(),
    });
    const set = (state) => table.setOptions((options) => ({ ...options, state: { ...options.state, ...state } }));
    set({ ...table.initialState, pagination: { pageIndex: 0, pageSize: PAGE_SIZE } });
    return {
      sort: (keys) => set({ sorting: keys.map((id) => ({ id, desc: false })) }),
      search: (globalFilter) => set({ globalFilter }),
      page: () => table.getRowModel().rows.map((row) => row.original),
      all: () => table.getPrePaginationRowModel().rows.map((row) => row.original),
    };
  },
};

// The two place punctuation and digits differently, so the order of text is compared on plain names.
const plainNames = (rows) => rows.filter((row) => /^[a-z ]+$/i.test(row.city));
const CASES = [
  { name: 'Sort by city', act: (table) => table.sort(['city']), comparable: plainNames },
  { name: 'Sort by state and city', act: (table) => table.sort(['state', 'city']), comparable: plainNames },
  {
    name: 'Sort by latitude',
    act: (table) => table.sort(['latitude']),
    comparable: (rows) => rows.filter((row) => row.latitude !== null),
  },
  { name: 'Search for "spring"', act: (table) => table.search('spring'), comparable: (rows) => rows },
];

/** Times one action up to its first page. The table is fresh, but has already drawn once, which is not counted. */
function measure(library, data, act) {
  const table = LIBRARIES[library](data);
  table.page();
  const start = performance.now();
  act(table);
  const page = table.page();
  const ms = performance.now() - start;
  if (page.length !== PAGE_SIZE) throw new Error(`${library} gave a page of ${page.length} rows.`);
  return { ms, table };
}

function checkAgreement(data, { name, act, comparable }) {
  const [ours, theirs] = Object.keys(LIBRARIES).map((library) => measure(library, data, act).table.all());
  // Names that differ only in case tie for the peer, so rows are compared by what they show.
  const show = (rows) => comparable(rows).map((row) => row.city.toLowerCase());
  if (ours.length !== theirs.length || show(ours).join() !== show(theirs).join()) {
    throw new Error(`The libraries disagree on: ${name}.`);
  }
}

export default async function run(samples = SAMPLES) {
  const rows = readZipCodes();
  const many = enlarge(rows);
  const [ours, peer] = Object.keys(LIBRARIES);
  const results = [];
  for (const each of CASES) {
    checkAgreement(rows, each);
    const runs = [
      [ours, rows],
      [peer, rows],
      [ours, many],
    ].map(([library, data]) => ({ library, data, times: [] }));
    for (let sample = 0; sample < samples; sample++) {
      for (const { library, data, times } of runs) {
        globalThis.gc?.();
        times.push(measure(library, data, each.act).ms);
        await new Promise((resolve) => setTimeout(resolve, 5));
      }
    }
    results.push([each.name, ...runs.map(({ times }) => median(times))]);
  }

  printTable(
    [`${rows.length} zip codes`, ours, peer, `${ours}, ${many.length} rows`],
    results.map(([name, ...times]) => [name, ...times.map((ms) => `${ms.toFixed(1)} ms`)]),
  );
  setChart(
    `Time, relative to ${peer}`,
    results.map(([name, small, theirs]) => [name, small / theirs]),
  );
  const nLogN = Number(((SCALE * Math.log(many.length)) / Math.log(rows.length)).toFixed(1));
  for (const [name, small, theirs, large] of results) {
    printTarget(`${name}, times faster`, theirs / small, { atLeast: 2 });
    printTarget(`${name}, ${SCALE} times the rows`, large / small, { atMost: nLogN });
  }
}
