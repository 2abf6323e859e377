import { increment } from 'haversack/model';
import { RefusedError, type ServerCollection } from 'haversack/offline/server';
import type { Part, WorkOrder } from '../schemas';

/** Takes from stock what a work order's lines have gained, and puts back what they have lost. */
export async function moveStock(
  parts: ServerCollection<Part>,
  before: WorkOrder | undefined,
  after: WorkOrder | undefined,
): Promise<void> {
  // Its parts are in the runway by now.
  if (!after && before?.status === 'Done') return;
  const [had, wanted] = [totalsOf(before), totalsOf(after)];
  const errors: Record<string, string[]> = {};
  for (const key of new Set([...had.keys(), ...wanted.keys()])) {
    const [taken, needed] = [had.get(key) ?? 0, wanted.get(key) ?? 0];
    // A part that does not exist is for the model to refuse.
    const part = needed !== taken && (await parts.get(key));
    if (!part) continue;
    if (needed <= part.stock + taken) await parts.update(key, { stock: increment(taken - needed) });
    else {
      const line = after?.lines.findLastIndex((each) => each.part === key);
      errors[`lines.${line}.quantity`] = [`Only ${part.stock + taken} available`];
    }
  }
  // This undoes the updates too, since all is one transaction.
  if (Object.keys(errors).length > 0) throw new RefusedError('sync/invalid', 'There is too little in stock.', errors);
}

function totalsOf(order: WorkOrder | undefined): Map<string, number> {
  const totals = new Map<string, number>();
  for (const { part, quantity } of order?.lines ?? []) totals.set(part, (totals.get(part) ?? 0) + quantity);
  return totals;
}
