// Folds a record's unsent updates into one, so that a day of typing costs what its result does.
import {
  type Addition,
  add,
  additionAt,
  isIndex,
  isSameRecord,
  leavesOf,
  numberAt,
  overlaps,
} from '../../model/internal';
import { MAX_LISTED_IDS, packIds } from '../protocol/id-lists';
import { isTransaction, type Row } from '../protocol/messages';
import { Dependencies } from './dependencies';
import type { Draft } from './draft';
import { changesNothing, combine, incrementsOf, type LocalEdit, sumAdditions } from './edits';
import { type Entry, partsOf } from './entries';
import type { State } from './layout';
import type { Memory } from './memory';
import { isSealed } from './seal';

/** Fewer updates stay apart, so that the server can refuse one and take the others. */
export const SHORTEST_FOLD = 10;

const editOf = (entry: Entry): LocalEdit => entry.edits[0] as LocalEdit;

/** Runs of updates that follow each other in a record's queue, each from where the last ended. */
function* runsIn(queued: Entry[], memory: Memory, state: State): Generator<Entry[]> {
  let [run, parts, added]: [Entry[], number, Addition[]] = [[], 0, []];
  for (const entry of queued) {
    const { before, after } = editOf(entry);
    const isFree =
      before &&
      after &&
      !(
        isTransaction(entry) ||
        entry.sources ||
        entry.restoring ||
        memory.staged.has(entry) ||
        [...memory.rules].some((rules) => rules.standsAlone(editOf(entry))) ||
        isSealed(entry, memory, state)
      );
    const [last, size] = [run.at(-1), isFree ? partsOf(entry).length : 0];
    const own = incrementsOf(editOf(entry)) ?? [];
    // An increment of a number that the run has set would become part of that value, and no longer add to others'.
    const staysIncrement = ({ path }: Addition): boolean =>
      add(numberAt(editOf(run[0] as Entry).before, path) ?? 0, additionAt(added, path) ?? 0) ===
      (numberAt(before, path) ?? 0);
    if (
      last &&
      !(
        isFree &&
        parts + size <= MAX_LISTED_IDS &&
        isSameRecord(editOf(last).after, before) &&
        own.every(staysIncrement)
      )
    ) {
      yield run;
      [run, parts, added] = [[], 0, []];
    }
    if (isFree) run.push(entry);
    if (isFree && own.length > 0) added = sumAdditions([...added, ...own]);
    parts += size;
  }
  yield run;
}

/** Whether a later update takes back what an earlier one did. Sent apart, the two could undo someone else's change. */
function takesBack(edits: LocalEdit[]): boolean {
  const pathsOf = ({ before, after }: LocalEdit) => leavesOf(before as Row, after as Row).map(({ path }) => path);
  const left = pathsOf(combine(edits));
  // An item without an id has another index in each edit, so only its list is looked at.
  return edits
    .flatMap(pathsOf)
    .some((path) => !left.some((other) => overlaps(other, isIndex(path.at(-1)) ? path.slice(0, -1) : path)));
}

/**
 * The runs that are worth folding.
 * @param isForSending also finds the short ones that must not be sent as they are
 */
export function findFolds(memory: Memory, state: State, isForSending: boolean): Entry[][] {
  const runs: Entry[][] = [];
  const shortest = isForSending ? 2 : SHORTEST_FOLD;
  const isWorthIt = (run: Entry[]): boolean =>
    run.length >= shortest &&
    (run.length >= SHORTEST_FOLD || run[0]?.folds !== undefined || takesBack(run.map(editOf)));
  for (const [name, { remote }] of state.collections) {
    const { queued, pendingCount } = memory.collection(name);
    if (remote === null || pendingCount.peek() - queued.size < shortest - 1) continue;
    for (const entries of queued.values()) {
      if (entries.length < shortest) continue;
      for (const run of runsIn(entries, memory, state)) if (isWorthIt(run)) runs.push(run);
    }
  }
  return runs.length > 0 ? cutAtDependents(runs, memory).filter(isWorthIt) : runs;
}

/** A fold moves its parts down to the last, so it ends before another record's edit that depends on one of them. */
function cutAtDependents(runs: Entry[][], memory: Memory): Entry[][] {
  const runOf = new Map(runs.flatMap((run) => run.map((entry) => [entry, run] as const)));
  const open = new Map<Entry[], Entry[]>();
  const pieceOf = new Map<Entry, Entry[]>();
  const parts = new Dependencies(memory.rules);
  for (const entry of memory.stored()) {
    const run = runOf.get(entry);
    for (const cause of open.size > 0 && !entry.problem ? parts.causesOf(entry) : []) {
      const other = runOf.get(cause) as Entry[];
      if (other !== run && open.get(other) === pieceOf.get(cause)) open.delete(other);
    }
    if (!run) continue;
    const piece = open.get(run) ?? [];
    piece.push(entry);
    pieceOf.set(entry, piece);
    parts.add(entry);
    if (entry === run.at(-1)) open.delete(run);
    else open.set(run, piece);
  }
  return [...new Set(pieceOf.values())];
}

/** A fold takes the place and the id of its last part, since that part may refer to any record made before it. */
export function planFolds(draft: Draft, isForSending: boolean): boolean {
  const runs = findFolds(draft.memory, draft.state, isForSending);
  for (const run of runs) {
    const [last, edit] = [run.at(-1) as Entry, combine(run.map(editOf))];
    for (const entry of run) draft.remove(entry);
    if (!changesNothing(edit))
      draft.replace(last, { id: last.id, edits: [edit], folds: packIds(run.flatMap(partsOf).slice(0, -1)) });
    draft.sweep();
  }
  return runs.length > 0;
}
