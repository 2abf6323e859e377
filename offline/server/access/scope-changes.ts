// Which rows a pull reads for a user with a scope. A cursor names the scope that its device has, by a hash.
import { createHash } from 'node:crypto';
import { IN_COLLECTION, IN_COLLECTION_BY_TERMS, type Param } from '../queries/columns';
import type { Space } from '../space';
import { toSql } from './scope';
import type { Conditions } from './view';

/** Up to this many writes to the space are quicker to go through than the user's records. */
const FEW_WRITES = 500;

/** `undefined` for the scope that has every record. */
export function idOf(scope: Conditions): string | undefined {
  if (scope.length > 0) return createHash('sha256').update(JSON.stringify(scope)).digest('hex').slice(0, 32);
}

export async function rememberScope({ backend, name }: Space, scope: Conditions): Promise<void> {
  const sql =
    'INSERT INTO haversack_scopes VALUES ($1, $2, $3) ON CONFLICT (space, id) DO UPDATE SET written_at = now()';
  await backend.database.query(sql, [name, idOf(scope), JSON.stringify(scope)]);
}

export async function recallScope({ backend, name }: Space, id: string): Promise<Conditions | undefined> {
  const sql = 'SELECT scope FROM haversack_scopes WHERE space = $1 AND id = $2';
  const [row] = await backend.database.query<{ scope: string }>(sql, [name, id]);
  return row && JSON.parse(row.scope);
}

/** SQL for rows as `key`, `version` and `inside`. `$3` is the version that they come after. */
export type Rows = (param: Param) => string;

/** The changes since a cursor: to records in scope, and to those that the user was given and may have to give up. */
export function changesIn(scope: Conditions, user: string | undefined, isFirst: boolean): Rows {
  return (param) => {
    const inside = toSql(scope, param);
    const byTerms = `SELECT key, version, true AS inside FROM haversack_records
      WHERE ${IN_COLLECTION_BY_TERMS} AND version + 0 > $3 AND ${inside}`;
    if (isFirst) return byTerms;
    const given = `haversack_deliveries WHERE ${IN_COLLECTION} AND user_id = ${param(user)}`;
    const areFew = `(SELECT version FROM haversack_spaces WHERE space = $1) - $3 <= ${FEW_WRITES}`;
    return `SELECT key, version, ${inside} IS TRUE AS inside FROM haversack_records
        WHERE ${areFew} AND ${IN_COLLECTION} AND version > $3 AND version > 0
      UNION ALL ${byTerms} AND NOT ${areFew}
      UNION ALL SELECT key, version, false FROM (SELECT key AS given FROM ${given} AND NOT ${areFew}) d,
        LATERAL (SELECT * FROM haversack_records WHERE ${IN_COLLECTION} AND key = d.given LIMIT 1) r
        WHERE version > $3 AND ${inside} IS NOT TRUE`;
  };
}

/** The records up to a version that are in one of two scopes and not in the other. Later ones come as changes. */
export function differenceOf(old: Conditions, scope: Conditions, upTo: number): Rows {
  return (param) => {
    const only = (these: Conditions, those: Conditions, inside: boolean): string =>
      `SELECT key, version, ${inside} AS inside FROM haversack_records
       WHERE ${these.length > 0 ? IN_COLLECTION_BY_TERMS : IN_COLLECTION} AND version > $3 AND version <= ${param(upTo)}
         AND data IS NOT NULL AND ${toSql(narrow(these, those), param)} AND NOT ${toSql(those, param)}`;
    return `${only(scope, old, true)} UNION ALL ${only(old, scope, false)}`;
  };
}

/** Where the other scope has one condition, a record that it lacks has none of its terms. */
function narrow(these: Conditions, [first, second]: Conditions): Conditions {
  const shared = new Set(second ? [] : first?.[1]);
  return these.map(([field, terms]) => [
    field,
    field === first?.[0] ? terms.filter((term) => !shared.has(term)) : terms,
  ]);
}
