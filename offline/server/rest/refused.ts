import { canReviewAny, dismissRefused, listRefused } from '../audit/refusals';
import { RefusedError } from '../errors';
import { json } from '../http';
import { readPage } from '../queries/read-query';
import type { Space } from '../space';
import { toPlainJson } from './plain-json';

export async function getRefused(space: Space, request: Request): Promise<Response> {
  if (!canReviewAny(space))
    throw new RefusedError('sync/forbidden', 'Nobody may review refused edits. See "canReview".');
  const { page, limit, offset } = readPage(new URL(request.url).searchParams, space.backend.limits.pageRecords);
  const found = await listRefused(space, offset, limit + 1);
  return json({ items: found.slice(0, limit).map(toPlainJson), page, pageSize: limit, more: found.length > limit });
}

export async function deleteRefused(space: Space, user: string, id: string): Promise<Response> {
  if (await dismissRefused(space, user, id)) return new Response(null, { status: 204 });
  throw new RefusedError('sync/not-found', 'There is no such refused edit.');
}
