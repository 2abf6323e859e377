import { unflatten } from 'devalue';
import { HaversackError } from '../../runtime/index';
import { toLocal } from '../history';
import { withParam } from '../query/search';
import type { InnerLoadContext } from '../routes/load';
import { notFound, Redirect } from '../routes/outcomes';
import { currentBoot } from './boot';
import { DATA_PARAM, isMessage, type PageData } from './protocol';

/** The data of a page that sends the browser out of the app. It leaves only once shown, so a preload does not. */
export class Departure {
  constructor(readonly to: string) {}
}

interface Shared {
  address: string;
  answer: PageData | Promise<PageData>;
  controller: AbortController;
  users: number;
}

/** The loaders of one navigation start in one go, and one answer has the data of them all. */
let shared: Shared | undefined;

/** What a page's loader does in a browser. The data that came with the HTML is given at once. */
export function fetchData(context: InnerLoadContext): unknown {
  const address = toLocal(context.address).split('#')[0] as string;
  if (shared?.address !== address || shared.controller.signal.aborted) shared = start(address, context.address);
  const request = shared;
  request.users++;
  context.signal.addEventListener('abort', () => --request.users === 0 && request.controller.abort());
  const { answer } = request;
  return answer instanceof Promise ? answer.then((page) => pick(page, context)) : pick(answer, context);
}

function start(address: string, url: URL): Shared {
  const [boot, controller] = [currentBoot(), new AbortController()];
  const answer = boot.page?.address === address ? boot.page : download(url, controller.signal);
  boot.page = undefined;
  queueMicrotask(() => {
    shared = undefined;
  });
  return { address, answer, controller, users: 0 };
}

async function download(page: URL, signal: AbortSignal): Promise<PageData> {
  const url = Object.assign(new URL(page), { search: withParam(page.search, DATA_PARAM, ['1']) });
  const response = await fetch(url, { signal });
  const body: unknown = await response.json().catch(() => undefined);
  if (isMessage(body)) return body as PageData;
  throw new HaversackError(
    'router/bad-answer',
    `The server answered ${response.status}, and not with this page's data.`,
  );
}

function pick({ levels, failure, redirect }: PageData, context: InnerLoadContext): unknown {
  if (redirect?.isOutside) return new Departure(redirect.to);
  if (redirect) throw new Redirect(redirect.to);
  const level = levels[context.depth];
  // Reading it ties the load to the query, as the server's was.
  if (level?.usesQuery ?? true) void context.url;
  if (level) return unflatten(level.data as number);
  throw failure?.status === 404 ? notFound() : toLoadError(failure?.message);
}

export function toLoadError(message = 'The server sent no data for this page.'): HaversackError {
  return new HaversackError('router/server-error', message);
}

/** Leaves the app, for an address that cannot be a script. */
export function leaveFor(to: string, mode: 'assign' | 'replace'): void {
  const { href } = new URL(to, location.href);
  if (/^https?:/.test(href)) location[mode](href);
}
