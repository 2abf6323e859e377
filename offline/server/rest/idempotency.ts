// A request that comes again with the same Idempotency-Key has no second effect. It is remembered like a mutation.
import { createHash } from 'node:crypto';
import type { Address } from '../commits/commit';
import { RefusedError } from '../errors';
import type { Space } from '../space';

/** For use within the request's write. */
export interface Receipt {
  /** The records that the request wrote, if it has been carried out. */
  recall(): Promise<Address[] | undefined>;
  store(addresses: Address[]): Promise<void>;
}

const hash = (text: string): string => createHash('sha256').update(text).digest('base64url');

/** @param content what the request asks for */
export function openReceipt(space: Space, request: Request, content: unknown): Receipt | undefined {
  const key = request.headers.get('idempotency-key')?.replace(/^"(.*)"$/, '$1');
  if (!key) return;
  const { query } = space.backend.database;
  // Longer than any mutation's id.
  const owner = [space.name, space.session?.user, hash(key).padStart(257, '-')];
  const fingerprint = hash(JSON.stringify(content));
  return {
    async recall() {
      const [row] = await query<{ outcome: string }>(
        'SELECT outcome FROM haversack_outcomes WHERE space = $1 AND user_id = $2 AND id = $3',
        owner,
      );
      const known = row && JSON.parse(row.outcome);
      if (!known || known.fingerprint === fingerprint) return known?.addresses;
      throw new RefusedError(
        'sync/key-reused',
        'This Idempotency-Key came with another request before, which was carried out.',
      );
    },
    async store(addresses) {
      await query('INSERT INTO haversack_outcomes VALUES ($1, $2, $3, $4)', [
        ...owner,
        JSON.stringify({ fingerprint, addresses }),
      ]);
    },
  };
}
