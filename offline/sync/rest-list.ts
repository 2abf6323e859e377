// Reads a whole collection from a REST API. A pull removes whatever it does not list, so a part must never pass for it.
import { isPlainObject } from '../../runtime/internal';
import { SyncError } from '../errors';
import type { Row } from '../protocol/messages';
import { isListOf } from '../protocol/shapes';
import { badReply, type HttpOptions, isOk, request, toSyncError } from './request';

export interface ListOptions extends HttpOptions {
  /** Finds the records in a list's body. By default the body itself, or its `items`, `data` or `results`. */
  items?: (body: unknown) => unknown;
  /**
   * Gives the path of a list's next page under `url`, or nothing after the last. By default it follows a Link header,
   * an address in `next` or `links.next`, or `page` until it has `total` records.
   */
  nextPage?: (body: unknown, headers: Headers) => string | undefined | null;
}

interface ListPage {
  items: Row[];
  body: unknown;
  headers: Headers;
}

/** Fields by which an API says that more follows, without saying where. */
const MORE = ['next', 'hasMore', 'has_more', 'nextCursor', 'next_cursor', 'nextPageToken', 'next_page_token'];
const TOTAL = ['total', 'totalCount', 'total_count', 'count'];

export async function readPage(options: ListOptions, path: string, signal: AbortSignal): Promise<ListPage> {
  const reply = await request(options, path, { signal });
  if (!isOk(reply)) throw await toSyncError(reply);
  const body = await reply.json();
  if (body === undefined) throw badReply();
  const { items: listed, data, results } = fieldsOf(body);
  const items = options.items ? options.items(body) : [body, listed, data, results].find(Array.isArray);
  if (!isListOf(items, isPlainObject)) throw badReply();
  return { items, body, headers: reply.headers };
}

/** Follows the pages from `first`. `toEntry` gives an item's key and record. */
export async function readList(
  options: ListOptions,
  first: string,
  toEntry: (item: Row) => [string, Row],
  signal: AbortSignal,
): Promise<[string, Row][]> {
  const records = new Map<string, Row>();
  const visited = new Set<string>();
  let expected: number | undefined;
  for (let path: string | undefined | null = first; path; ) {
    if (visited.has(path)) throw partialList(first, 'Its pages lead in a circle.');
    visited.add(path);
    const page = await readPage(options, path, signal);
    const known = records.size;
    for (const item of page.items) records.set(...toEntry(item));
    if (options.nextPage) {
      path = options.nextPage(page.body, page.headers);
      continue;
    }
    // The first page's count. A later one would hide the record that a deletion shifted onto a page already read.
    expected ??= totalOf(page);
    const about = { ...fieldsOf(fieldsOf(page.body).meta), ...fieldsOf(page.body) };
    const link = linkOf(page);
    const isShort = records.size < (totalOf(page) ?? 0);
    if (link) path = follow(options.url, path, link);
    else if (typeof about.page === 'number' && isShort && records.size > known) path = withPage(path, about.page + 1);
    else if (MORE.some((field) => about[field])) throw partialList(first, 'It has more pages. Give "nextPage".');
    else path = undefined;
  }
  if (expected !== undefined && records.size < expected) {
    const found = `It gave ${records.size} of ${expected} records.`;
    throw partialList(first, `${found} Either it changed while it was read, or it needs "nextPage".`);
  }
  return [...records];
}

function fieldsOf(value: unknown): Row {
  return isPlainObject(value) ? value : {};
}

function totalOf({ body, headers }: ListPage): number | undefined {
  const header = headers.get('x-total-count') ?? headers.get('content-range')?.split('/')[1];
  const counts = [fieldsOf(body), fieldsOf(fieldsOf(body).meta)].flatMap((about) => TOTAL.map((name) => about[name]));
  return [Number(header ?? Number.NaN), ...counts].find(Number.isInteger) as number | undefined;
}

function linkOf({ body, headers }: ListPage): string | undefined {
  const { next, links } = fieldsOf(body);
  const inHeader = /<([^>]*)>[^<]*;\s*rel\s*=\s*(?:"(?:[^"]*\s)?)?next(?![\w-])/i.exec(headers.get('link') ?? '')?.[1];
  const isAddress = (value: unknown): value is string => typeof value === 'string' && /^(https?:\/|[/?])/.test(value);
  return inHeader ?? [next, fieldsOf(links).next].find(isAddress);
}

/** Only a link's path and query are taken, so that the request's headers go nowhere but to `url`. */
function follow(url: string, path: string, link: string): string {
  const root = new URL(`${url.replace(/\/+$/, '')}/`, globalThis.document?.baseURI ?? 'http://host');
  const { pathname, search } = new URL(link, root.href + path);
  if (!pathname.startsWith(root.pathname)) throw partialList(path, `Its next page is outside ${url}. Give "nextPage".`);
  return pathname.slice(root.pathname.length) + search;
}

function withPage(path: string, page: number): string {
  const [address, query] = path.split(/\?(.*)/);
  const params = new URLSearchParams(query);
  params.set('page', String(page));
  return `${address}?${params}`;
}

function partialList(path: string, why: string): SyncError {
  return new SyncError('offline/partial-list', `The list at "${path}" could not be read whole. ${why}`, {
    status: 200,
  });
}
