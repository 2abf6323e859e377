import { COMPUTED, type ComputedNode, type Link, type Reader, type Source, STALE, WATCHED } from './nodes';

/** Counts writes. A computed checked at the current count is right without a look at its inputs. */
export let clock = 0;

export function tick(): void {
  clock++;
}

/** Links waiting their turn in a walk. No walk runs user code, so one stack serves them all. */
export const waiting: Link[] = [];

/** Records a read, reusing the link of the last run where it can. Returns nothing for a repeated read. */
export function track(source: Source, reader: Reader): Link | undefined {
  if (source.readBy === reader.run) return;
  source.readBy = reader.run;
  const cursor = reader.cursor;
  let link = cursor !== undefined ? cursor.nextDep : reader.deps;
  if (link === undefined || link.source !== source) link = relink(source, reader, cursor, link);
  reader.cursor = link;
  return link;
}

/** Puts a link to `source` after the cursor, where the last run had `expected`. */
function relink(source: Source, reader: Reader, cursor: Link | undefined, expected: Link | undefined): Link {
  let link = expected?.nextDep;
  if (link !== undefined && link.source === source) {
    // One input has dropped out. Its link moves along towards the end, and those after it are kept.
    (expected as Link).nextDep = link.nextDep;
    link.nextDep = expected;
  } else {
    link = { source, reader, seen: undefined, nextDep: expected, prevSub: undefined, nextSub: undefined };
    if (reader.flags & WATCHED) subscribe(link);
  }
  if (cursor !== undefined) cursor.nextDep = link;
  else reader.deps = link;
  return link;
}

/** Drops the links after the cursor: the inputs that the run did not read again. */
export function trim(reader: Reader): void {
  const cursor = reader.cursor;
  const unread = cursor !== undefined ? cursor.nextDep : reader.deps;
  if (unread === undefined) return;
  if (cursor !== undefined) cursor.nextDep = undefined;
  else reader.deps = undefined;
  if (reader.flags & WATCHED) unsubscribe(unread);
}

/** Subscribes one link. A computed that gains its first watcher subscribes to its own inputs in turn. */
function subscribe(first: Link): void {
  let link: Link | undefined = first;
  do {
    const source: Source = link.source;
    const last = source.lastSub;
    let next: Link | undefined = link === first ? undefined : link.nextDep;
    link.prevSub = last;
    source.lastSub = link;
    if (last !== undefined) last.nextSub = link;
    else {
      source.subs = link;
      if (source.flags & COMPUTED) {
        source.flags |= WATCHED;
        if ((source as ComputedNode).checkedAt === clock) source.flags &= ~STALE;
        if (next !== undefined) waiting.push(next);
        next = (source as ComputedNode).deps;
      }
    }
    link = next ?? waiting.pop();
  } while (link !== undefined);
}

/** Unsubscribes a list of links. A computed that loses its last watcher lets go too, so nothing holds it. */
function unsubscribe(first: Link): void {
  let link: Link | undefined = first;
  do {
    const source: Source = link.source;
    const { prevSub, nextSub } = link;
    let next: Link | undefined = link.nextDep;
    if (prevSub !== undefined) prevSub.nextSub = nextSub;
    else source.subs = nextSub;
    if (nextSub !== undefined) nextSub.prevSub = prevSub;
    else source.lastSub = prevSub;
    link.prevSub = link.nextSub = undefined;
    if (source.subs === undefined && source.flags & COMPUTED) {
      if (!(source.flags & STALE)) (source as ComputedNode).checkedAt = clock;
      source.flags = (source.flags & ~WATCHED) | STALE;
      if (next !== undefined) waiting.push(next);
      next = (source as ComputedNode).deps;
    }
    link = next ?? waiting.pop();
  } while (link !== undefined);
}
