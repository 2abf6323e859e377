// Every value typed ends on the server, or in a list that a person can see, or was replaced by someone who had seen it.
import { cellsOf, isMark, RECORD, repeats } from './cells';
import { type Deed, deedsByCell, type Evidence, nameOf } from './evidence';
import type { Journal } from './journal';

export function* findLosses({ journal, server, listed }: Evidence): Generator<string> {
  const stored = new Map([...server].map(([key, site]) => [key, cellsOf(site)]));
  for (const deeds of deedsByCell(journal)) {
    for (const deed of deeds) {
      const { key, cell, to } = deed;
      if (!isOwed(deed, deeds, journal)) continue;
      const value = stored.get(key)?.get(cell);
      if (isMark(cell) ? value !== undefined : value === to) continue;
      if (listed.some((each) => each.key === key && each.cell === cell && each.to === to)) continue;
      if (!deeds.some((other) => replaces(other, deed, deeds, journal))) yield `Lost: ${nameOf(deed)}`;
    }
  }
}

function isOwed(deed: Deed, deeds: Deed[], journal: Journal): boolean {
  const { act, cell, to } = deed;
  if (!deed.isTyped || act.outcome !== 'saved' || deed.isIncidental) return false;
  // An equal mark may stay, or be added by someone else.
  if (isMark(cell) && to === undefined) return false;
  // Taking back a change that is still pending asks for nothing.
  for (let earlier = sourceOf(deed, deeds); earlier; earlier = sourceOf(earlier, deeds)) {
    if (journal.happened('calm', act.device, earlier.act.at, act.at)) break;
    if (earlier.from === to) return false;
  }
  // So does taking back one that came in a rescue file.
  const importedAt = journal.last('imported', act.device, act.at);
  if (importedAt === undefined || journal.happened('calm', act.device, importedAt, act.at)) return true;
  const inFile = (other: Deed) => other.act.at < importedAt && other.act.device !== act.device;
  let earlier = deeds.findLast((other) => inFile(other) && other.to === deed.from);
  while (earlier && earlier.from !== to) earlier = sourceOf(earlier, deeds);
  return !earlier;
}

/** The same device's earlier deed, whose value this one started from. */
function sourceOf({ act, from }: Deed, deeds: Deed[]): Deed | undefined {
  return deeds.findLast((other) => other.act.device === act.device && other.act.at < act.at && other.to === from);
}

function replaces(other: Deed, deed: Deed, deeds: Deed[], journal: Journal): boolean {
  const { at, device, outcome } = other.act;
  if (other.act === deed.act || other.from !== deed.to) return false;
  // A write that failed replaces nothing, unless the person had gone on from it by then.
  if (outcome === 'failed' && !deeds.some((next) => sourceOf(next, deeds) === other)) return false;
  // An equal value was replaced, and that was over before this one was typed.
  const isReplayed =
    journal.happened('restored', undefined, at) || journal.happened('imported', deed.act.device, deed.act.at);
  if (journal.happened('calm', device, at, deed.act.at) && !isReplayed) return false;
  // What they saw was their own equal value, which had not left their device.
  // Making a record where they had removed one is no such case: it is another record.
  const source =
    repeats(deed.cell) && deed.cell !== RECORD && device !== deed.act.device ? sourceOf(other, deeds) : undefined;
  // What a new record starts with is no change that could be taken back.
  if (source?.act.typed.some(({ key, cell, to }) => key === deed.key && cell === RECORD && to)) return true;
  // It may have been the other's too: an equal mark beside their own, or the same value from a rescue file.
  if (source && ((isMark(deed.cell) && other.isIncidental) || journal.happened('imported', device, source.act.at, at)))
    return true;
  // They had replaced their own value already.
  if (source && deeds.some((it) => it.act.at < at && sourceOf(it, deeds) === source)) return true;
  // After a restore, theirs was all that the server had.
  if (source && journal.happened('restored', undefined, deed.act.at)) return true;
  // Theirs was on the server first, so this one changed nothing there.
  const states = journal.history.get(deed.key) ?? [];
  const arrival = source && states.find((it) => it.at > source.act.at && it.cells.get(deed.cell) === deed.to);
  if (arrival?.by === device && states[states.indexOf(arrival) - 1]?.cells.get(deed.cell) !== deed.to) return true;
  if (arrival && !journal.happened('reached', deed.act.device, deed.act.at, arrival.at)) return true;
  return !(source?.isTyped && source.act.outcome === 'saved' && !journal.happened('sent', device, source.act.at, at));
}
