import { batch, HaversackError } from '../../runtime/index';
import { detach, type Intent } from './check';
import { withReceipt } from './receipts';
import type { WriteOptions, Writer } from './writer';

interface Transaction {
  writer?: Writer;
  intents: Intent[];
  hide: (() => void)[];
  done: Promise<void>;
  /** What a transaction inside this one threw. Its writes cannot be told from the rest, so all fail. */
  failure?: { error: unknown };
}

let open: Transaction | undefined;

/**
 * Makes the writes in `fn`, to stores of one database, all or nothing, on the device and on the server. `fn` must
 * not await. Resolves when they are durable; if `fn` throws or a record is not valid, none is made.
 * @example await transact(() => { orders.put(order); stock.update(order.item, { count: count - 1 }); });
 */
export function transact(fn: () => unknown): Promise<void> {
  if (open) {
    try {
      call(fn);
    } catch (error) {
      open.failure ??= { error };
      throw error;
    }
    return open.done;
  }
  let finish!: (result: Promise<void>) => void;
  const done = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const options: WriteOptions = { atomic: true };
  const transaction: Transaction = { intents: [], hide: [], done: withReceipt(done, options) };
  const run = async (): Promise<void> => {
    open = transaction;
    try {
      call(fn);
      if (transaction.failure) throw transaction.failure.error;
    } finally {
      open = undefined;
      transaction.writer?.replica.memory.change(() => {
        for (const hide of transaction.hide) hide();
      });
    }
    return transaction.writer?.write(transaction.intents, options);
  };
  batch(() => finish(run()));
  return transaction.done;
}

function call(fn: () => unknown): void {
  // Refused before it runs: the writes after its first await would escape the transaction.
  if (Object.prototype.toString.call(fn) === '[object AsyncFunction]') {
    throw new HaversackError('offline/bad-transaction', 'The function given to transact() must not be async.');
  }
  fn();
}

/** Writes now or, inside `transact`, with the rest of the transaction. */
export function submit(writer: Writer, intents: Intent[]): Promise<void> {
  const options: WriteOptions = {};
  if (!open) return withReceipt(writer.write(intents, options), options);
  open.writer ??= writer;
  if (open.writer !== writer) {
    throw new HaversackError(
      'offline/bad-transaction',
      'A transaction cannot span stores of different databases or users.',
    );
  }
  for (const intent of intents) open.intents.push(detach(intent));
  // Later lines of the transaction read what earlier ones wrote.
  open.hide.push(writer.preview(intents));
  return open.done;
}
