import { encodeWithFiles } from '../protocol/attachments';
import type { Mutation } from '../protocol/messages';
import { addressOf } from './commits/commit';
import { type Ledger, RECORDS_AT_A_TIME } from './ledger';

/** A reply ends before the mutation that would take it past this. */
export const REPLY_BYTES = 4_194_304;
/** A mutation is answered whole, so one whose own reply would pass this is refused. */
export const MUTATION_REPLY_BYTES = 67_108_864;

/**
 * Every edit is answered with its record as the push leaves it, so small edits to a large record make a reply far
 * larger than the request. Returns a function that adds a mutation, before it is applied, and estimates the total.
 */
export function measureReply(ledger: Ledger): (mutation: Mutation) => Promise<number> {
  const shares = new Map<string, { copies: number; bytes: number }>();
  let total = 0;
  return async ({ edits }) => {
    for (const [at, edit] of edits.entries()) {
      // The rest of a transaction that is going to be refused is not even fetched.
      if (total > MUTATION_REPLY_BYTES) break;
      if (at % RECORDS_AT_A_TIME === 0) await ledger.load(edits.slice(at, at + RECORDS_AT_A_TIME));
      const { copies, bytes: before } = shares.get(addressOf(edit)) ?? { copies: 0, bytes: 0 };
      // What an edit adds to a record, it adds to the earlier edits' copies too.
      const growth = copies > 0 ? JSON.stringify(encodeWithFiles(edit)).length : 0;
      const bytes = Math.max(before, ledger.get(edit).bytes + growth);
      shares.set(addressOf(edit), { copies: copies + 1, bytes });
      total += (copies + 1) * bytes - copies * before;
    }
    return total;
  };
}
