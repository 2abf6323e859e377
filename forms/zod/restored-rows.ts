// The rows of a draft are made anew, perhaps before their record is loaded. This ties them to the record's rows.
import { deepEqual, isPlainObject } from '../../runtime/internal';
import { idOf, unnamedIds } from '../array';
import type { Baseline } from '../baseline';
import type { Built, FormNode } from '../node-types';

type Rows = readonly Built[];

/** Which row of the record a row stands for: its id, or else its position. A row that the person added has none. */
export type Source = string | number | null;

export interface Lineage {
  sources: Source[];
  /** Whether the person added, removed or moved a row. */
  arranged: boolean;
}

interface Restored {
  rows: Rows;
  sources: Map<Built, Source>;
  arranged: boolean;
}

/** The lists whose rows have not met their record yet. */
const waiting = /* @__PURE__ */ new WeakMap<FormNode, Restored>();

function stateOf(list: FormNode): Baseline<Rows> {
  return list.state as Baseline<Rows>;
}

function sourcesOfRecord(list: FormNode): Map<Built, Source> {
  const rows = stateOf(list).confirmed();
  return new Map(rows.map((row, index) => [row, idOf(row.node.baseline()) ?? unnamedIds.get(row) ?? index]));
}

export function lineageOf(list: FormNode): Lineage {
  const { current, confirmed } = stateOf(list);
  const [rows, known, restored] = [current(), sourcesOfRecord(list), waiting.get(list)];
  const isAsLoaded = rows.length === confirmed().length && rows.every((row, index) => row === confirmed()[index]);
  return {
    sources: rows.map((row) => known.get(row) ?? restored?.sources.get(row) ?? null),
    arranged: restored?.rows === rows ? restored.arranged : !isAsLoaded,
  };
}

/** Notes where the rows that `list` now shows came from. */
export function noteRestored(list: FormNode, { sources, arranged }: Lineage): void {
  const rows = stateOf(list).current();
  waiting.set(list, { rows, arranged, sources: new Map(rows.map((row, index) => [row, sources[index] ?? null])) });
}

/** Gives up on the lists in `node`, whose rows are the record now, or have gone. */
export function forgetRestored(node: FormNode): void {
  waiting.delete(node);
  for (const child of node.everyChild?.() ?? node.children().values()) forgetRestored(child);
}

/**
 * Runs `load`, then makes each restored row the record's own, as if it had been edited there. Without `load`, the
 * baseline may be only starting values, so a list that misses a row in it goes on waiting for that.
 * @param isRecord whether the baseline is known to be a record, in which an empty list has lost its rows
 */
export function meetRecord(root: FormNode, load?: () => void, isRecord = load !== undefined): void {
  const shown = new Map<FormNode, Rows>();
  const visit = (node: FormNode, act: (list: FormNode, restored: Restored) => void): void => {
    const restored = waiting.get(node);
    if (restored) act(node, restored);
    for (const child of node.children().values()) visit(child, act);
  };
  visit(root, (list) => shown.set(list, stateOf(list).current()));
  load?.();
  if (shown.size === 0) return;
  visit(root, (list, restored) => {
    if (isRecord || stateOf(list).confirmed().length > 0)
      adopt(list, restored, shown.get(list) ?? [], load !== undefined);
  });
}

/** What a row held, without its lists: those of a restored row have no baseline yet. */
function outlineOf({ node }: Built): unknown {
  const outline = (value: unknown): unknown =>
    isPlainObject(value)
      ? Object.entries(value).map(([key, part]) => [key, Array.isArray(part) || outline(part)])
      : value;
  return outline(node.baseline());
}

/** The restored row for each of the record's rows that has one. */
function match(record: Map<Built, Source>, sources: Map<Built, Source>): Map<Built, Built> {
  const free = new Map([...sources].flatMap(([row, source]) => (source === null ? [] : [[source, row] as const])));
  const pairs = new Map<Built, Built>();
  const pairBy = (find: (loaded: Built, source: Source, index: number) => Source | undefined): void =>
    [...record].forEach(([loaded, source], index) => {
      const found = pairs.has(loaded) ? null : (find(loaded, source, index) ?? null);
      if (found === null || !free.has(found)) return;
      pairs.set(loaded, free.get(found) as Built);
      free.delete(found);
    });
  pairBy((_, source) => source);
  // A draft may have only positions for rows that have ids. What a row held tells more than where it stood.
  const outlines = [...free].flatMap(([at, row]) => (typeof at === 'number' ? [[at, outlineOf(row)] as const] : []));
  pairBy((loaded) => {
    const own = outlineOf(loaded);
    return outlines.find(([at, outline]) => free.has(at) && deepEqual(outline, own))?.[0];
  });
  pairBy((_, __, index) => index);
  return pairs;
}

function adopt(list: FormNode, { rows, sources, arranged }: Restored, shown: Rows, isLoaded: boolean): void {
  const [state, known] = [stateOf(list), sourcesOfRecord(list)];
  const pairs = match(known, sources);
  const values = list.baseline() as unknown[];
  const record = [...known.keys()].map((loaded, index) => {
    const row = pairs.get(loaded);
    const id = unnamedIds.get(values[index] as object);
    if (row && id) unnamedIds.set(row, id);
    row?.node.load(values[index]);
    return row ?? loaded;
  });
  const matched = new Set(record);
  const unmatched = [...sources].filter(([row, source]) => source !== null && !matched.has(row));
  const edited = unmatched.map(([row]) => row).filter((row) => row.node.dirty());
  const isArranged = arranged || shown !== rows;
  state.load(record);
  state.edit(isArranged ? shown : [...record, ...edited]);
  if (isLoaded || unmatched.length === 0) waiting.delete(list);
  else
    waiting.set(list, {
      rows: state.current(),
      arranged: isArranged,
      sources: new Map([...unmatched, ...sourcesOfRecord(list)]),
    });
}
