// A mark names a commit by its version and its random token. One that the tables lack was undone by a restore.

import type { JsonObject } from '../../runtime/internal';
import { isName } from '../protocol/ids';
import { isListOf } from '../protocol/shapes';
import { RefusedError } from './errors';
import type { Space } from './space';

const MARK = /^([1-9]\d{0,14})\.(\w+)$/;

/** Those of `marks` that are not of this history. */
export async function findLost(space: Space, marks: unknown[]): Promise<string[]> {
  const parsed = marks.flatMap((mark) => (typeof mark === 'string' && MARK.test(mark) ? [mark.split('.')] : []));
  if (parsed.length === 0) return [];
  const rows = await space.backend.database.query<{ mark: string }>(
    // Format 1 pruned old commits. Nothing can be said of a mark from before the first that is left.
    `SELECT m.version || '.' || m.token AS mark FROM unnest($2::bigint[], $3::text[]) AS m (version, token)
     WHERE NOT EXISTS (SELECT FROM haversack_commits WHERE space = $1 AND version = m.version AND token = m.token)
       AND NOT EXISTS (SELECT FROM haversack_spaces WHERE space = $1 AND pruned > m.version
         AND m.version < (SELECT min(version) FROM haversack_commits WHERE space = $1))`,
    [space.name, parsed.map(([version]) => version), parsed.map(([, token]) => token)],
  );
  return rows.map(({ mark }) => mark);
}

export async function answerHistory(space: Space, { marks }: JsonObject): Promise<JsonObject> {
  if (!isListOf(marks, isName)) throw new RefusedError('sync/bad-request', '"marks" is not a list of marks.');
  return { lost: await findLost(space, marks) };
}
