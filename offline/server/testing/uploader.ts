import { createCipheriv, createHash } from 'node:crypto';
import { connect, create, fileRef, mutation } from './client';

export const MIB = 1_048_576;

export const sha256 = (bytes: Uint8Array | string) => createHash('sha256').update(bytes).digest('base64');

/** Bytes with no pattern, the same for the same seed. */
export const noise = (size: number, seed = 0) =>
  Buffer.from(createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16)).update(Buffer.alloc(size)));

/** One user's requests about the photo `id` of the site `key`. */
export function uploader(
  server: Parameters<typeof connect>[0],
  { user = 'ann', space = 'team', id = 'f', key = 'a' } = {},
) {
  const client = connect(server, user, space);
  const path = `files/${encodeURIComponent(id)}`;
  const self = {
    client,
    /** Pushes the site, which announces its photo or, once that is uploaded, stores it. */
    push: async (size: number) =>
      (await client.push(mutation(create({ id: key, name: 'Quay', photo: fileRef(id, size) })))).body,
    head: () => client.raw('HEAD', path),
    offset: async () => Number((await self.head()).headers.get('upload-offset') ?? Number.NaN),
    patch: (offset: number | string, body: BodyInit, headers: Record<string, string> = {}) =>
      client.raw('PATCH', path, body, {
        'content-type': 'application/offset+octet-stream',
        'upload-offset': `${offset}`,
        ...headers,
      }),
    put: (body: BodyInit, headers?: Record<string, string>) => client.raw('PUT', path, body, headers),
    async attach(bytes: Uint8Array<ArrayBuffer>) {
      await self.push(bytes.length);
      await self.patch(0, bytes);
      return self.push(bytes.length);
    },
    get: (headers: Record<string, string> = {}, method = 'GET') =>
      client.raw(method, `rest/sites/${key}/${path}`, undefined, headers),
    /** The hash of what a download gives. */
    hash: async (headers?: Record<string, string>) =>
      sha256(new Uint8Array(await (await self.get(headers)).arrayBuffer())),
  };
  return self;
}

/** A body that the test feeds. `taken` resolves once the server has read all that it was given. */
export function heldBody(first: Uint8Array) {
  let controller!: ReadableStreamDefaultController;
  let body!: ReadableStream;
  const taken = new Promise<void>((resolve) => {
    const start = (given: ReadableStreamDefaultController) => {
      controller = given;
      controller.enqueue(first);
    };
    body = new ReadableStream({ start, pull: () => resolve() }, { highWaterMark: 0 });
  });
  return {
    body,
    taken,
    cut: () => controller.error(new Error('The link broke.')),
    end(last: Uint8Array) {
      controller.enqueue(last);
      controller.close();
    },
  };
}
