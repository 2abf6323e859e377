// Takes an edit apart: lists its changes, and makes the record that has only some of them.
import { isPlainObject } from '../runtime/internal';
import { overlaps, type Path, type Row } from './changes';
import { type Judge, type Leaf, mergeValues } from './merge-values';
import { idOf } from './pair-items';

/** The changes from `before` to `after`, each with what `record` has in its place. */
export function leavesOf(before: Row, after: Row, record: Row = before): Leaf[] {
  const leaves: Leaf[] = [];
  mergeValues(before, after, record, (leaf) => {
    leaves.push(leaf);
    return leaf.remote;
  });
  return leaves;
}

/** `before` with those of its changes to `after` that are at one of `paths`. */
export function onlyChanges(before: Row, after: Row, paths: readonly Path[]): Row {
  return select(before, after, paths, true);
}

/** `before` with all the others. */
export function exceptChanges(before: Row, after: Row, paths: readonly Path[]): Row {
  return select(before, after, paths, false);
}

function select(before: Row, after: Row, paths: readonly Path[], isWanted: boolean): Row {
  const listed = new Set(paths.map((path) => JSON.stringify(path)));
  const isListed = (path: Path): boolean =>
    listed.has('[]') || path.some((_, index) => listed.has(JSON.stringify(path.slice(0, index + 1))));
  const judge: Judge = ({ path, base, local, remote }) => {
    if (isListed(path)) return isWanted ? local : remote;
    if (!paths.some((each) => overlaps(each, path))) return isWanted ? remote : local;
    // A path leads into this value. If that is new, it can be taken in part.
    const empty = (base ?? undefined) === undefined ? emptyLike(local) : undefined;
    if (!empty) return isWanted ? local : remote;
    const part = mergeValues(empty, local, empty, judge, path);
    return part === empty ? remote : part;
  };
  return mergeValues(before, after, before, judge) as Row;
}

function emptyLike(value: unknown): object | undefined {
  if (isPlainObject(value)) return idOf(value) === undefined ? {} : { id: value.id };
  return Array.isArray(value) ? [] : undefined;
}
