import type { ListQuery as PageQuery } from '../../../http/index';
import { buildUrl, spellQuery } from '../../../http/internal';
import { RefusedError } from '../errors';
import { COMPARISONS, type Filter } from './conditions';
import type { ListQuery } from './list';

const DEFAULT_PAGE_SIZE = 50;
/** The most search words, filter values and sort fields in one request, each. */
const MAX_TERMS = 200;

/** Reads `?q=&sort=name,-city&page=&pageSize=&filter[field]=&filter[field][gte]=`. */
export function readListQuery(
  params: URLSearchParams,
  maxPageSize: number,
): ListQuery & { page: number; limit: number } {
  const paging = readPage(params, maxPageSize);
  const search = params.get('q') ?? '';
  const sort = readFields(params, 'sort');
  if (Math.max([...params].length, sort.length, search.split(/\s+/).length) > MAX_TERMS) {
    throw new RefusedError(
      'sync/bad-request',
      `A list takes at most ${MAX_TERMS} search words, parameters or sort fields.`,
    );
  }
  const filters = [...new Set(params.keys())].flatMap((name): Filter[] => {
    if (!name.startsWith('filter')) return [];
    const [, field, test = 'eq'] = /^filter\[([^\]]+)\](?:\[(\w+)\])?$/.exec(name) ?? [];
    if (!field || !(/^(eq|ne|contains)$/.test(test) || Object.hasOwn(COMPARISONS, test))) {
      throw new RefusedError(
        'sync/bad-request',
        `"${name}" is not filter[field], or that with [ne], [contains], [gt], [gte], [lt] or [lte].`,
      );
    }
    return [{ field, test: test as Filter['test'], values: params.getAll(name) }];
  });
  return { search, sort, filters, ...paging };
}

export function readPage(
  params: URLSearchParams,
  maxPageSize: number,
): { page: number; limit: number; offset: number } {
  const page = readCount(params, 'page', 1, 1e9);
  const limit = readCount(params, 'pageSize', Math.min(DEFAULT_PAGE_SIZE, maxPageSize), maxPageSize);
  return { page, limit, offset: (page - 1) * limit };
}

export function readFields(params: URLSearchParams, name: string): string[] {
  return params.getAll(name).flatMap((fields) => fields.split(',').filter(Boolean));
}

/** Reads server code's query as it would arrive from a REST source. */
export function toListQuery(query: PageQuery, maxPageSize: number): ListQuery {
  return readListQuery(buildUrl(undefined, 'http://server', spellQuery(query)).searchParams, maxPageSize);
}

function readCount(params: URLSearchParams, name: string, fallback: number, max: number): number {
  const value = Number(params.get(name) || fallback);
  if (Number.isInteger(value) && value >= 1 && value <= max) return value;
  throw new RefusedError('sync/bad-request', `"${name}" must be a whole number from 1 to ${max}.`);
}
