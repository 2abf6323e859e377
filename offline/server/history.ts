// A mark names a commit by its version and its random token. One that the tables lack was undone by a restore.

import type { JsonObject } from '../../runtime/internal';
import { isName } from '../protocol/ids';
import { isListOf } from '../protocol/shapes';
import { RefusedError } from './errors';
import type { Space } from './space';

const MARK = /^([1-9]\d{0,14})\.(\w+)$/;

export function parseMarks(marks: readonly unknown[]): { version: string; token: string }[] {
  return marks.flatMap((mark) => {
    const [, version, token] = (typeof mark === 'string' && MARK.exec(mark)) || [];
    return version && token ? { version, token } : [];
  });
}

/** For a row with a mark's `version` and `token`. Format 1 pruned old commits, and nothing can be said of a mark from before the first that is left. */
export function isLostSql(row: string): string {
  return `(SELECT token FROM haversack_commits WHERE space = $1 AND version = ${row}.version) IS DISTINCT FROM ${row}.token
    AND NOT EXISTS (SELECT FROM haversack_spaces WHERE space = $1 AND pruned > ${row}.version
      AND ${row}.version < (SELECT min(version) FROM haversack_commits WHERE space = $1))`;
}

/** Those of `marks` that are not of this history. */
export async function findLost(space: Space, marks: unknown[]): Promise<string[]> {
  const parsed = parseMarks(marks);
  if (parsed.length === 0) return [];
  const rows = await space.backend.database.query<{ mark: string }>(
    `SELECT m.version || '.' || m.token AS mark FROM unnest($2::bigint[], $3::text[]) AS m (version, token) WHERE ${isLostSql('m')}`,
    [space.name, parsed.map(({ version }) => version), parsed.map(({ token }) => token)],
  );
  // A restore announces nothing, so pages from before it may still be shared.
  if (rows.length > 0) space.backend.recent.forget(space.name);
  return rows.map(({ mark }) => mark);
}

export async function answerHistory(space: Space, { marks }: JsonObject): Promise<JsonObject> {
  if (!isListOf(marks, isName)) throw new RefusedError('sync/bad-request', '"marks" is not a list of marks.');
  return { lost: await findLost(space, marks) };
}
