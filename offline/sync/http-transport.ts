// The client of the sync protocol.
import { createDeferredFile } from '../../model/internal';
import { isPlainObject, type Json, type JsonObject } from '../../runtime/internal';
import { decodeWithFiles, encodeWithFiles, type FileRef, filesIn, identify } from '../protocol/attachments';
import { isName } from '../protocol/ids';
import {
  FORMAT_HEADER,
  hasIncrements,
  LATEST_FORMAT,
  type Mutation,
  type Outcome,
  type Page,
  PROTOCOL_FORMAT,
} from '../protocol/messages';
import { isListOf } from '../protocol/shapes';
import { httpFiles } from './http-files';
import { watchForOvertaking } from './overtaking';
import { createPageSizer } from './page-size';
import {
  badReply,
  type HttpOptions,
  isOk,
  type Reply,
  readProblem,
  request,
  TIMEOUT_MS,
  toRefusal,
  toSyncError,
} from './request';
import { watchShared } from './streams';
import { withUnknownFields } from './stripped-fields';
import { FilesWanted, FoundRestored, type Transport, type TransportContext } from './transport';
import { OUTDATED_SERVER, toError } from './waits';

/** A push holds this many bytes of JSON at most, and less once a server or a proxy has refused that. */
const PUSH_TEXT = 512_000;
const MARKS_PER_REQUEST = 100;

export function httpTransport(options: HttpOptions & { events?: boolean }): Transport {
  let maxText = PUSH_TEXT;
  let isLatest = true;
  const name = options.url.replace(/\/+$/, '');

  const watch = watchForOvertaking(options.timeout ?? TIMEOUT_MS);
  const inFittingSize = createPageSizer();

  function toBody(message: object, { identity, mark }: TransportContext): string {
    return JSON.stringify({ format: PROTOCOL_FORMAT, speaks: LATEST_FORMAT, identity, mark, ...message });
  }

  function post(path: string, message: object, context: TransportContext): Promise<Reply> {
    return request(options, path, { method: 'POST', body: toBody(message, context), signal: context.signal });
  }

  function postEdits(message: object, context: TransportContext): Promise<Reply> {
    const body = toBody(message, context);
    return watch({
      bytes: body.length,
      signal: context.signal,
      send: (signal, onAnswer) => request(options, 'push', { method: 'POST', body, signal, onAnswer }),
      probe: () =>
        post('push', { mutations: [] }, context).then((reply) => isOk(reply) && reply.headers.has(FORMAT_HEADER)),
    });
  }

  async function readMessage(reply: Reply, context: TransportContext): Promise<JsonObject> {
    if (!isOk(reply)) throw await toSyncError(reply);
    const body = await reply.json();
    if (!isPlainObject(body) || !isPlainObject(body.identity)) throw badReply();
    if (body.format !== PROTOCOL_FORMAT && body.format !== LATEST_FORMAT) throw badReply();
    const { user, space } = body.identity;
    if (!isName(user) || !isName(space)) throw badReply();
    isLatest = body.speaks !== undefined;
    context.confirm(
      { user, space },
      { mark: isName(body.mark) ? body.mark : undefined, restored: body.restored === true },
    );
    return body as JsonObject;
  }

  async function push(mutations: Mutation[], context: TransportContext): Promise<Outcome[]> {
    const first = mutations[0] as Mutation;
    let sending = takeFitting(mutations, maxText);
    for (;;) {
      const adding = mutations.slice(0, sending.length).findIndex(({ edits }) => edits.some(hasIncrements));
      const format = adding < 0 ? PROTOCOL_FORMAT : LATEST_FORMAT;
      const reply = await postEdits({ format, mutations: sending, unlessRestored: context.unlessRestored }, context);
      if (adding >= 0 && !isOk(reply) && (await readProblem(reply)).code === 'sync/format') {
        if (adding === 0) throw toError(OUTDATED_SERVER);
        sending = sending.slice(0, adding);
        continue;
      }
      if (reply.status === 413 || reply.status === 422) {
        // Halving finds the mutation at fault, or a size that gets through.
        if (sending.length === 1) return [await refusal(first, reply)];
        sending = sending.slice(0, sending.length >> 1);
        if (reply.status === 413) maxText = Math.max(sizeOf(sending), 4096);
        continue;
      }
      const { outcomes, upload = [], speaks, restored } = await readMessage(reply, context);
      if (!Array.isArray(outcomes) || !isListOf(upload, isName)) throw badReply();
      if (outcomes.length > 0) {
        const decoded = decode(outcomes, context) as Outcome[];
        return speaks ? decoded : decoded.map((outcome, at) => withUnknownFields(mutations[at], outcome));
      }
      if (restored && context.unlessRestored) throw new FoundRestored();
      const own = filesIn(first.edits);
      if (upload.length === 0 || upload.some((id) => !own.has(id))) throw badReply();
      throw new FilesWanted(upload);
    }
  }

  async function listen(changed: () => void, signal: AbortSignal): Promise<void> {
    const decoder = new TextDecoder();
    let line = '';
    await request(options, 'events', {
      headers: { accept: 'text/event-stream' },
      signal,
      onChunk(chunk, response) {
        if (!response.ok || !response.headers.get('content-type')?.startsWith('text/event-stream')) throw badReply();
        const lines = (line + decoder.decode(chunk, { stream: true })).split('\n');
        line = lines.pop() as string;
        if (lines.some((each) => each.startsWith('data:'))) changed();
      },
    });
  }

  return {
    name,
    increments: true,
    files: httpFiles(options, () => isLatest),
    push,
    probe: async (_collection, context) => readMessage(await post('push', { mutations: [] }, context), context),
    async findLost(marks, context) {
      const found: string[] = [];
      for (let start = 0; start < marks.length; start += MARKS_PER_REQUEST) {
        const message = { marks: marks.slice(start, start + MARKS_PER_REQUEST) };
        const { lost } = await readMessage(await post('history', message, context), context);
        if (!isListOf(lost, isName)) throw badReply();
        found.push(...lost);
      }
      return found;
    },
    async pull(message, context) {
      const { format, speaks, identity, mark, restored, ...page } = await inFittingSize(async (bytes, onBegun) => {
        const onAnswer = ({ ok, headers }: Response): unknown => ok && headers.has(FORMAT_HEADER) && onBegun();
        const body = toBody({ ...message, bytes, others: context.ahead, background: context.isBackground }, context);
        const reply = await request(options, 'pull', { method: 'POST', body, signal: context.signal, onAnswer });
        return readMessage(reply, context);
      });
      if (!isListOf(page.records, Array.isArray)) throw badReply();
      return decode(page, context) as Page;
    },
    async watch(changed, signal, identity) {
      if (options.events !== false) await watchShared(name, identity?.space, listen, changed, signal);
    },
  };
}

/** Encodes the first mutation and those after it that fit. It ends with one that has files, as the server may stop there. */
function takeFitting(mutations: Mutation[], maxText: number): Json[] {
  const files = new Map<string, Blob>();
  const taken: Json[] = [];
  let length = 0;
  for (const mutation of mutations) {
    const json = encodeWithFiles(mutation, files);
    length += sizeOf(json);
    if (taken.length > 0 && length > maxText) break;
    taken.push(json);
    if (files.size > 0) break;
  }
  return taken;
}

function sizeOf(json: Json): number {
  const text = JSON.stringify(json);
  return /[\x80-\uffff]/.test(text) ? new TextEncoder().encode(text).length : text.length;
}

/** A file that this tab lacks is deferred. The device fetches it apart from the reply. */
function decode(json: Json, context: TransportContext): unknown {
  const defer = (ref: FileRef): Blob =>
    identify(createDeferredFile(ref, { load: () => Promise.reject(badReply()) }), ref);
  try {
    return decodeWithFiles(json, (ref) => context.knownFile(ref.id) ?? defer(ref));
  } catch {
    throw badReply();
  }
}

async function refusal({ id }: Mutation, reply: Reply): Promise<Outcome> {
  // A proxy's 413 is as final as the server's. Its 422 says nothing about the edit.
  if (reply.status === 422 && !reply.headers.has(FORMAT_HEADER)) throw await toSyncError(reply);
  return { id, refusal: await toRefusal(reply) };
}
