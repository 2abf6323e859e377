import { randomUUID } from 'node:crypto';

type Server = { fetch(request: Request): Promise<Response> };

export const create = (record: any, collection = 'sites') =>
  ({ collection, key: String(record.id), version: 1, op: 'create', record }) as const;
export const remove = (record: any, collection = 'sites') => ({ ...create(record, collection), op: 'delete' });
export const update = (key: string, field: string, from: unknown, to: unknown, collection = 'sites') =>
  ({ collection, key, version: 1, op: 'update', changes: [{ path: field.split('.'), from, to }] }) as const;
export const mutation = (...edits: object[]) => ({ id: randomUUID(), edits });
export const fileRef = (id: string, size: number, type = 'image/png') => ({ $file: { id, size, type } });

/** Matches a reply that is an error. */
export const failure = (status: number, code: string) => ({ status, body: { status, code: `sync/${code}` } });
/** Matches an outcome that is a refusal. */
export const refused = (code: string) => ({ refusal: { code: `sync/${code}` } });

/** Speaks the protocol in raw requests, as one user. */
export function connect(server: Server, user = 'ann', space = 'team', always: Record<string, string> = {}) {
  function raw(method: string, path: string, body?: BodyInit, headers: Record<string, string> = {}) {
    const all = { 'x-user': user, 'x-space': space, 'content-type': 'application/json', ...always, ...headers };
    const init = { method, body, headers: all, duplex: 'half' };
    return server.fetch(new Request(`http://127.0.0.1/sync/${path}`, init));
  }
  async function read(response: Response) {
    const text = await response.text();
    const body: any = response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text;
    return { status: response.status, headers: response.headers, body };
  }
  const send = async (method: string, path: string, body?: unknown, headers?: Record<string, string>) =>
    read(await raw(method, path, typeof body === 'string' ? body : JSON.stringify(body), headers));
  const push = (...mutations: object[]) => send('POST', 'push', { format: 1, mutations });
  const pull = (cursor: string | null = null, collection = 'sites', version = 1) =>
    send('POST', 'pull', { format: 1, collection, version, cursor });
  return {
    raw,
    read,
    send,
    push,
    pull,
    get: (path: string) => send('GET', path),
    /** Pushes one mutation and returns its outcome. */
    apply: async (...edits: object[]) => (await push(mutation(...edits))).body.outcomes[0],
    /** Pushes an edit, uploads what the server asks for, and pushes it again. */
    async attach(edit: object, bytes: string) {
      const sent = mutation(edit);
      for (const id of (await push(sent)).body.upload) await send('PUT', `files/${id}`, bytes);
      return (await push(sent)).body.outcomes[0];
    },
    /** Pulls until no page is left. */
    async pullAll(cursor: string | null = null, collection = 'sites') {
      const pages: any[] = [];
      do pages.push((await pull(pages.at(-1)?.cursor ?? cursor, collection)).body);
      while (pages.at(-1).more);
      const records: [string, any][] = pages.flatMap((page) => page.records);
      return { pages, records, keys: records.map(([key]) => key), cursor: pages.at(-1).cursor, reset: pages[0].reset };
    },
    /** Opens the event stream. The function gives the next event, or `undefined` at the end. */
    async watch() {
      const reader = (await raw('GET', 'events')).body?.pipeThrough(new TextDecoderStream()).getReader();
      return async () => (await reader?.read())?.value;
    },
  };
}
