// The rows of a draft are made anew, perhaps before their record is loaded. This ties them to the record's rows.
import { idOf } from '../array';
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
  return new Map(rows.map((row, index) => [row, idOf(row.node.baseline()) ?? index]));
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
 * Runs `load`, then makes each restored row the record's own, as if it had been edited there. Without `load`, a list
 * goes on waiting unless its baseline has all the rows that it needs.
 */
export function meetRecord(root: FormNode, load?: () => void): void {
  const shown = new Map<FormNode, Rows>();
  const visit = (node: FormNode, act: (list: FormNode, restored: Restored) => void): void => {
    const restored = waiting.get(node);
    if (restored) act(node, restored);
    for (const child of node.children().values()) visit(child, act);
  };
  visit(root, (list) => shown.set(list, stateOf(list).current()));
  load?.();
  if (shown.size > 0) visit(root, (list, restored) => adopt(list, restored, shown.get(list) ?? [], load !== undefined));
}

function adopt(list: FormNode, { rows, sources, arranged }: Restored, shown: Rows, isLoaded: boolean): void {
  const state = stateOf(list);
  const unmatched = new Map([...sources].flatMap(([row, source]) => (source === null ? [] : [[source, row] as const])));
  const record = [...sourcesOfRecord(list)].map(([loaded, source]) => {
    const row = unmatched.get(source as string);
    unmatched.delete(source as string);
    row?.node.load(loaded.node.baseline());
    return row ?? loaded;
  });
  if (!isLoaded && (unmatched.size > 0 || record.length === 0)) return;
  waiting.delete(list);
  state.load(record);
  const edited = [...unmatched.values()].filter((row) => row.node.dirty());
  state.edit(arranged || shown !== rows ? shown : [...record, ...edited]);
}
