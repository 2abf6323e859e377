import { isPlainObject, type Json, type JsonObject } from '../../runtime/internal';
import { isName } from '../protocol/ids';
import { type Identity, LATEST_FORMAT, PROTOCOL_FORMAT } from '../protocol/messages';
import { download } from './attachments/download';
import { putFile } from './attachments/put';
import { answerOffset, takePiece } from './attachments/tus';
import { RefusedError } from './errors';
import type { Events } from './events';
import { answerHistory } from './history';
import { json, problem, readJson } from './http';
import type { RequestReport } from './options';
import { pull } from './pull';
import { push } from './push';
import { writeBatch } from './rest/batch';
import { getOpenApi } from './rest/openapi';
import { changeRecord, createRecord, getHistory, getRecord, getTotals, listRecords } from './rest/records';
import { deleteRefused, getRefused } from './rest/refused';
import type { Space } from './space';

type Handlers = Record<string, () => Response | Promise<Response>>;

/** Answers an authenticated request. `path` is what follows the base path. */
export async function route(space: Space, events: Events, request: Request, path: string): Promise<Response> {
  const handlers = findHandlers(space, events, request, splitPath(path));
  if (!handlers) throw new RefusedError('sync/not-found', 'There is nothing at this address.');
  // tus asks for this, for clients that cannot send a PATCH.
  const override = request.method === 'POST' && isUploadPath(path) && request.headers.get('x-http-method-override');
  const method = override || request.method;
  if (Object.hasOwn(handlers, method)) return (handlers[method] as Handlers[string])();
  const allowed = Object.keys(handlers).join(', ');
  const response = problem(new RefusedError('sync/wrong-method', `This address takes ${allowed}.`));
  response.headers.set('allow', allowed);
  return response;
}

export function kindOf(path = ''): RequestReport['kind'] {
  if (/^(push|pull|events|health)\/?$/.test(path)) return path.replace('/', '') as RequestReport['kind'];
  if (/^(rest\/[^/]+\/([^/]+\/)?)?files\/[^/]/.test(path)) return 'file';
  return /^(rest|batch)\b/.test(path) ? 'rest' : 'other';
}

/** An upload also has an address under each REST collection, for clients that know no other. */
export function isUploadPath(path: string): boolean {
  return /^\/?(rest\/[^/]+\/)?files\/[^/]+\/?$/.test(path);
}

function splitPath(path: string): string[] {
  try {
    const segments = path
      .replace(/^\/|\/$/g, '')
      .split('/')
      .map(decodeURIComponent);
    return segments.every(isName) ? segments : [];
  } catch {
    return [];
  }
}

function findHandlers(space: Space, events: Events, request: Request, segments: string[]): Handlers | undefined {
  if (segments.length === 4 && segments[0] === 'rest' && segments[2] === 'files' && segments[3] !== 'history') {
    return findHandlers(space, events, request, segments.slice(2));
  }
  const [first, name = '', key = '', , file = ''] = segments;
  const shape = segments.map((segment, index) => (index === 0 || index === 3 ? segment : '*')).join('/');
  switch (shape) {
    case 'push':
    case 'pull':
      return { POST: () => exchange(space, request, first === 'push' ? push : pull) };
    case 'history':
      return { POST: () => exchange(space, request, answerHistory) };
    case 'events':
      return { GET: () => events.stream(space.name) };
    case 'files/*':
      return {
        HEAD: () => answerOffset(space, name, request),
        PATCH: () => takePiece(space, name, request),
        PUT: () => putFile(space, name, request),
      };
    case 'batch':
      return { POST: () => writeBatch(space, request) };
    case 'openapi.json':
      return { GET: () => getOpenApi(space, request) };
    case 'refused':
      return { GET: () => getRefused(space, request) };
    case 'refused/*/*':
      return { DELETE: () => deleteRefused(space, name, key) };
    case 'rest/*/*/totals':
      return key === '-' ? { GET: () => getTotals(space, space.collection(name), request) } : undefined;
    case 'rest/*/*/history':
      return { GET: () => getHistory(space, space.collection(name), key, request) };
    case 'rest/*':
      return {
        GET: () => listRecords(space, space.collection(name), request),
        POST: () => createRecord(space, space.collection(name), request),
      };
    case 'rest/*/*': {
      const change = (): Promise<Response> => changeRecord(space, space.collection(name), key, request);
      return { GET: () => getRecord(space, space.collection(name), key), PATCH: change, PUT: change, DELETE: change };
    }
    case 'rest/*/*/files/*': {
      const send = (): Promise<Response> => download(space, space.collection(name), key, file, request);
      return { GET: send, HEAD: send };
    }
  }
}

/** The envelope of a push or a pull: the protocol's version, and whose data the device holds. */
async function exchange(
  space: Space,
  request: Request,
  answer: (space: Space, body: JsonObject) => Promise<Json>,
): Promise<Response> {
  const body = await readJson(space, request);
  if (body.format !== PROTOCOL_FORMAT && body.format !== LATEST_FORMAT) {
    throw new RefusedError(
      'sync/format',
      `This server speaks formats ${PROTOCOL_FORMAT} and ${LATEST_FORMAT} of the sync protocol.`,
    );
  }
  const identity: Identity = { user: space.session?.user as string, space: space.name };
  const claimed = isPlainObject(body.identity) ? body.identity : {};
  for (const field of ['user', 'space'] as const) {
    if ((claimed[field] ?? identity[field]) !== identity[field]) {
      throw new RefusedError(
        'sync/wrong-identity',
        `This device's data belongs to ${field} ${JSON.stringify(claimed[field])}, but the session is of "${identity[field]}". Give each their own store.`,
      );
    }
  }
  return json({ format: body.format, speaks: LATEST_FORMAT, identity, ...((await answer(space, body)) as JsonObject) });
}
