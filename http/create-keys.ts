import { HttpError } from './errors';

type Create = <R>(record: unknown, send: (key: string) => Promise<R>) => Promise<R>;

/** So many creates that got no answer are remembered. */
const MOST_KEPT = 100;

/** Gives each create an idempotency key. One whose outcome is unknown leaves its key to the next of the same record. */
export function createKeyKeeper(): Create {
  const unanswered: [print: string, key: string][] = [];
  return async (record, send) => {
    const print = JSON.stringify(record, (_, value) =>
      value instanceof Blob ? [(value as File).name, value.size] : typeof value === 'bigint' ? `${value}` : value,
    );
    const at = unanswered.findIndex(([each]) => each === print);
    const key = (at >= 0 && unanswered.splice(at, 1)[0]?.[1]) || crypto.getRandomValues(new Uint32Array(4)).join('-');
    try {
      return await send(key);
    } catch (error) {
      // A refusal of a retry, as for a session that has run out, says nothing about the first attempt.
      const isOpen = at >= 0 || !(error instanceof HttpError && error.status < 500);
      if (isOpen && unanswered.push([print, key]) > MOST_KEPT) unanswered.shift();
      throw error;
    }
  };
}
