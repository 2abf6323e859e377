// The client of the sync protocol.
import { isPlainObject, type Json, type JsonObject } from '../../runtime/internal';
import { decodeWithFiles, encodeWithFiles, refsIn, restoreFile } from '../protocol/attachments';
import { isName } from '../protocol/ids';
import { FORMAT_HEADER, type Mutation, type Outcome, type Page, PROTOCOL_FORMAT } from '../protocol/messages';
import { isListOf } from '../protocol/shapes';
import { badReply, type HttpOptions, isOk, type Reply, readProblem, request, toSyncError } from './request';
import type { Transport, TransportContext } from './transport';

/** A push holds this much JSON at most, and less once a server or a proxy has refused that. */
const PUSH_TEXT = 512_000;

type Held = [collection: string, key: string, json: unknown];

export function httpTransport(options: HttpOptions & { events?: boolean }): Transport {
  let maxText = PUSH_TEXT;
  /** Downloads whose page is not stored yet, so that a retry need not fetch them again. */
  let downloads = new Map<string, Blob>();

  function post(path: string, message: object, { identity, signal }: TransportContext): Promise<Reply> {
    return request(options, path, {
      method: 'POST',
      body: JSON.stringify({ format: PROTOCOL_FORMAT, identity, ...message }),
      signal,
    });
  }

  async function readMessage(reply: Reply, context: TransportContext): Promise<JsonObject> {
    if (!isOk(reply)) throw await toSyncError(reply);
    const body = await reply.json();
    if (!isPlainObject(body) || body.format !== PROTOCOL_FORMAT || !isPlainObject(body.identity)) throw badReply();
    const { user, space } = body.identity;
    if (!isName(user) || !isName(space)) throw badReply();
    context.confirm({ user, space });
    return body as JsonObject;
  }

  /** Decodes a reply, first fetching the attachments that its records hold and the device lacks. */
  async function decode(
    json: Json,
    held: Held[],
    context: TransportContext,
    sent?: Map<string, Blob>,
  ): Promise<unknown> {
    const files = new Map<string, Blob>();
    for (const [collection, key, value] of held) {
      for (const ref of refsIn(value)) {
        let file = sent?.get(ref.id) ?? context.knownFile(ref.id) ?? downloads.get(ref.id);
        if (!file) {
          const path = ['rest', collection, key, 'files', ref.id].map(encodeURIComponent).join('/');
          const reply = await request(options, path, { signal: context.signal });
          if (!isOk(reply)) throw await toSyncError(reply);
          if (!reply.headers.has(FORMAT_HEADER)) throw badReply();
          file = restoreFile(reply.bytes, ref);
          downloads.set(ref.id, file);
        }
        files.set(ref.id, file);
      }
    }
    downloads = new Map();
    try {
      return decodeWithFiles(json, (ref) => files.get(ref.id) ?? sent?.get(ref.id) ?? restoreFile('', ref));
    } catch {
      throw badReply();
    }
  }

  async function push(mutations: Mutation[], context: TransportContext): Promise<Outcome[]> {
    const files = new Map<string, Blob>();
    const first = mutations[0] as Mutation;
    let sending = takeFitting(mutations, maxText, files);
    const uploaded = new Set<string>();
    for (;;) {
      const reply = await post('push', { mutations: sending }, context);
      if (reply.status === 413 || reply.status === 422) {
        // Halving finds the mutation at fault, or a size that gets through.
        if (sending.length === 1) return [await refusal(first, reply)];
        sending = sending.slice(0, sending.length >> 1);
        if (reply.status === 413) maxText = Math.max(JSON.stringify(sending).length, 4096);
        continue;
      }
      const { outcomes, upload = [] } = await readMessage(reply, context);
      if (!Array.isArray(outcomes) || !isListOf(upload, isName)) throw badReply();
      if (outcomes.length > 0)
        return (await decode(outcomes, recordsIn(outcomes, mutations), context, files)) as Outcome[];
      if (upload.length === 0 || upload.some((id) => !files.has(id) || uploaded.has(id))) throw badReply();
      for (const id of upload) {
        // The stored copy, since a file that was picked from disk may be gone by now.
        const body = (await context.readFile(id)) ?? files.get(id);
        const answer = await request(options, `files/${encodeURIComponent(id)}`, {
          method: 'PUT',
          body,
          signal: context.signal,
        });
        const isOurs = answer.headers.has(FORMAT_HEADER);
        if (answer.status === 413 || (isOurs && answer.status === 422)) return [await refusal(first, answer)];
        if (!isOk(answer)) throw await toSyncError(answer);
        uploaded.add(id);
      }
    }
  }

  return {
    name: options.url.replace(/\/+$/, ''),
    push,
    async pull(message, context) {
      const { format, identity, ...page } = await readMessage(await post('pull', message, context), context);
      if (!isListOf(page.records, Array.isArray)) throw badReply();
      const held = (page.records as [string, Json][]).map(([key, json]): Held => [message.collection, key, json]);
      return (await decode(page, held, context)) as Page;
    },
    async watch(changed, signal) {
      if (options.events === false) return;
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
    },
  };
}

/** Encodes the first mutation and those after it that fit. It ends with one that has files, as the server may stop there. */
function takeFitting(mutations: Mutation[], maxText: number, files: Map<string, Blob>): Json[] {
  const taken: Json[] = [];
  let length = 0;
  for (const mutation of mutations) {
    const json = encodeWithFiles(mutation, files);
    length += JSON.stringify(json).length;
    if (taken.length > 0 && length > maxText) break;
    taken.push(json);
    if (files.size > 0) break;
  }
  return taken;
}

function recordsIn(outcomes: Json[], mutations: Mutation[]): Held[] {
  return outcomes.flatMap((outcome, at) => {
    const results = isPlainObject(outcome) && Array.isArray(outcome.results) ? outcome.results : [];
    return (mutations[at]?.edits ?? []).map(
      ({ collection, key }, index): Held => [collection, key, (results[index] as JsonObject | null)?.record],
    );
  });
}

async function refusal({ id }: Mutation, reply: Reply): Promise<Outcome> {
  // A proxy's 413 is as final as the server's. Its 422 says nothing about the edit.
  if (reply.status === 422 && !reply.headers.has(FORMAT_HEADER)) throw await toSyncError(reply);
  const { code, message } = await readProblem(reply);
  return {
    id,
    refusal: code ? { code, message } : { code: 'sync/too-large', message: 'The edit is too large for the server.' },
  };
}
