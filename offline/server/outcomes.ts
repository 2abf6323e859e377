// The server's memory of mutations, which is what keeps a resend from having a second effect. Ids are random and
// kept for each user, so neither an old copy of a browser profile nor another user can collide with them.
import { encodeWithFiles } from '../protocol/attachments';
import type { Mutation } from '../protocol/messages';
import type { Decision } from './apply';
import type { Ledger } from './ledger';

export async function recall({ space, query }: Ledger, mutations: Mutation[]): Promise<Map<string, Decision>> {
  const rows = await query<{ id: string; outcome: string }>(
    `SELECT o.id, o.outcome FROM unnest($3::text[]) AS m (id),
     LATERAL (SELECT * FROM haversack_outcomes WHERE space = $1 AND user_id = $2 AND id = m.id LIMIT 1) o`,
    [space.name, space.session?.user, mutations.map(({ id }) => id)],
  );
  return new Map(rows.map(({ id, outcome }) => [id, space.decode(JSON.parse(outcome)) as Decision]));
}

export async function remember({ space, query }: Ledger, decisions: Map<string, Decision>): Promise<void> {
  if (decisions.size === 0) return;
  const texts = [...decisions.values()].map((decision) => JSON.stringify(encodeWithFiles(decision)));
  await query('INSERT INTO haversack_outcomes SELECT $1, $2, * FROM unnest($3::text[], $4::text[])', [
    space.name,
    space.session?.user,
    [...decisions.keys()],
    texts,
  ]);
}
