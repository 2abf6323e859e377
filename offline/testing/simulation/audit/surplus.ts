// Nothing happens on the server more often than people asked for it.
import { RECEIPT, REFUSED, SHOP, STOCK } from '../sites';
import { holderOf, isIncrement, repeats } from './cells';
import { type Deed, deedsByCell, type Evidence, nameOf } from './evidence';
import type { Journal } from './journal';

export function* findSurplus({ journal, server }: Evidence): Generator<string> {
  for (const deeds of deedsByCell(journal)) {
    for (const deed of deeds) {
      if (!deed.isTyped || deed.to === undefined || repeats(deed.cell)) continue;
      const arrivals = countArrivals(deed, journal);
      const asked = deeds.filter(({ to, act }) => to === deed.to && act.outcome !== 'failed').length;
      if (arrivals > 0 && deed.to.startsWith(REFUSED)) yield `Stored though invalid: ${nameOf(deed)}`;
      else if (arrivals > asked) yield `${asked ? 'Applied twice' : 'Stored though it failed'}: ${nameOf(deed)}`;
    }
  }
  const miscounted = new Set<string>();
  for (const [key, states] of journal.history) {
    for (const { cells } of states)
      for (const [cell, times] of cells) if (isIncrement(cell) && times !== '1') miscounted.add(key + cell);
  }
  // With its memory of an increment gone in a restore, the server cannot correct a number that a person has confirmed.
  for (const { at, chosen } of journal.acts) {
    if (!journal.happened('restored', undefined, 0, at)) continue;
    for (const { key, cell, to } of chosen) if (to !== undefined && to !== '1') miscounted.delete(key + cell);
  }
  for (const cell of miscounted) yield `Added twice: ${cell}`;

  const sold = [...server.keys()].filter((key) => key.startsWith(RECEIPT)).length;
  const stock = server.get(SHOP)?.stock ?? STOCK;
  if (stock + sold !== STOCK) yield `Sales do not add up: ${sold} of ${STOCK} sold, and ${stock} left`;
}

/** Counts until its record or item goes or the server is restored, after which any copy may bring the value back. */
function countArrivals({ key, cell, to }: Deed, journal: Journal): number {
  let [arrivals, firstAt, wasThere] = [0, 0, false];
  for (const { at, cells } of journal.history.get(key) ?? []) {
    if (arrivals > 0 && !cells.has(holderOf(`${cell}/`))) break;
    const isThere = cells.get(cell) === to;
    if (isThere && !wasThere) {
      if (arrivals > 0 && journal.happened('restored', undefined, firstAt, at)) break;
      if (arrivals++ === 0) firstAt = at;
    }
    wasThere = isThere;
  }
  return arrivals;
}
