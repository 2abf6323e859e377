// Ties the promise that a write returns to the entries that it made, so that their fate can be asked for.
import type { Entry } from './entries';

interface Receipt {
  entries?: Entry[];
}

const receipts = /* @__PURE__ */ new WeakMap<Promise<unknown>, Receipt>();

export function withReceipt(write: Promise<void>, receipt: Receipt): Promise<void> {
  receipts.set(write, receipt);
  return write;
}

export function receiptOf(write: Promise<unknown>): Receipt | undefined {
  return receipts.get(write);
}
