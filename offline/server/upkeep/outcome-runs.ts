// A tab numbers its mutations, so the old ones that were simply applied are remembered as runs of numbers. A resend is
// still recognised however late it comes, and a tab's work costs a row or a few, and not one for each edit.
import type { Database, Query } from '../database';
import { IS_OLD } from '../tables';

export const NUMBERED_ID = /^(\w{1,64}):([1-9]\d{0,14})$/;

/** The outcome of each mutation in a run. */
export const APPLIED = '{"verdicts":[]}';

const ROWS_AT_A_TIME = 5000;

interface Run {
  user_id: string;
  prefix: string;
  first: number;
  last: number;
}

/** Whether a resend needs to hear no more than that it was applied. */
function isPlain(outcome: string): boolean {
  const { verdicts, settled } = JSON.parse(outcome) as { verdicts?: object[]; settled?: boolean };
  return !settled && verdicts?.every((verdict) => Object.keys(verdict).every((name) => name === 'adjusted')) === true;
}

export async function packOutcomes(database: Database, space: string, olderThanMs: number): Promise<void> {
  for (let after: string[] | undefined = ['', '']; after; ) {
    const from: string[] = after;
    after = await database.transaction((query) => packSome(query, space, olderThanMs, from));
  }
}

/** Gives the last row that it has looked at, if there may be more. */
async function packSome(
  query: Query,
  space: string,
  olderThanMs: number,
  after: string[],
): Promise<string[] | undefined> {
  await query('SELECT pg_advisory_xact_lock(hashtext($1))', [`haversack_runs/${space}`]);
  const rows = await query<{ user_id: string; id: string; outcome: string }>(
    `SELECT user_id, id, CASE WHEN length(outcome) < 10000 THEN outcome ELSE '{}' END AS outcome FROM haversack_outcomes
     WHERE space = $1 AND ${IS_OLD} AND (user_id, id) > ($3, $4) ORDER BY user_id, id LIMIT ${ROWS_AT_A_TIME}`,
    [space, olderThanMs, ...after],
  );
  const plain = rows.filter(({ id, outcome }) => NUMBERED_ID.test(id) && isPlain(outcome));
  const runs = plain.map(({ user_id, id }): Run => {
    const [prefix = '', number] = id.split(':');
    return { user_id, prefix, first: Number(number), last: Number(number) };
  });
  if (runs.length > 0) {
    const earlier = await query<Run>(
      `DELETE FROM haversack_runs WHERE space = $1 AND (user_id, prefix) IN (SELECT * FROM unnest($2::text[], $3::text[]))
       RETURNING user_id, prefix, first::float8, last::float8`,
      [space, runs.map((run) => run.user_id), runs.map((run) => run.prefix)],
    );
    await query(
      `WITH gone AS (DELETE FROM haversack_outcomes WHERE space = $1 AND (user_id, id) IN (SELECT * FROM unnest($2::text[], $3::text[])))
       INSERT INTO haversack_runs SELECT $1, * FROM json_to_recordset($4::text::json) AS r (user_id text, prefix text, first bigint, last bigint)`,
      [space, plain.map((row) => row.user_id), plain.map((row) => row.id), JSON.stringify(join([...earlier, ...runs]))],
    );
  }
  const last = rows[ROWS_AT_A_TIME - 1];
  return last && [last.user_id, last.id];
}

function join(runs: Run[]): Run[] {
  const joined: Run[] = [];
  const open = new Map<string, Run>();
  for (const run of runs.sort((a, b) => a.first - b.first)) {
    const name = `${run.user_id}\0${run.prefix}`;
    const previous = open.get(name);
    if (previous && run.first <= previous.last + 1) previous.last = Math.max(previous.last, run.last);
    else joined.push(open.set(name, run).get(name) as Run);
  }
  return joined;
}
