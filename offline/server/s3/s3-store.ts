import { HaversackError } from '../../../runtime/index';
import { toStream } from '../attachments/bytes';
import type { FileStore } from '../attachments/file-store';
import { importPeer } from '../database';

export interface S3StoreOptions {
  /** The bucket's address, with a folder if you like, such as `https://photos.s3.eu-north-1.amazonaws.com/app`. */
  url: string;
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
  /** By default, the one in an address of AWS, or else `'us-east-1'`. */
  region?: string;
}

/**
 * Keeps attachments in a bucket of S3, or of a service that speaks its API. It needs the package `aws4fetch`.
 * @example await createSyncServer({ ...options, files: await createS3Store({ url, accessKeyId, secretAccessKey }) });
 */
export async function createS3Store(options: S3StoreOptions): Promise<FileStore> {
  assertOptions(options);
  const { url, accessKeyId, secretAccessKey, sessionToken, region } = options;
  const { AwsV4Signer } = await importPeer('aws4fetch', () => import('aws4fetch'), 'An S3 store');
  const signing = { accessKeyId, secretAccessKey, sessionToken, region, service: 's3', cache: new Map() };

  async function send(
    method: string,
    key: string,
    headers: Record<string, string> = {},
    body?: ReadableStream,
  ): Promise<Response> {
    const signed = await new AwsV4Signer({
      ...signing,
      method,
      headers,
      url: `${url.replace(/\/+$/, '')}/${key}`,
    }).sign();
    // Unless it is told that there will be no redirect and no window, fetch keeps a copy of the whole body.
    const init = { method, headers: signed.headers, body, duplex: 'half', redirect: 'error', window: null } as const;
    return fetch(signed.url, init).catch((cause) => {
      const reason = cause?.cause?.message ?? cause?.message;
      throw new HaversackError('sync/file-store', `${method} ${key} did not get through to S3: ${reason}`, { cause });
    });
  }

  return {
    async write(key, bytes, { size, sha256 }) {
      // The signature covers this hash. Not every service checks the bytes against it.
      const hash = Buffer.from(sha256, 'base64').toString('hex');
      const headers = { 'content-length': `${size}`, 'x-amz-content-sha256': hash };
      const response = await send('PUT', key, headers, size > 0 ? toStream(bytes) : undefined);
      if (!response.ok) throw await toFailure('PUT', key, response);
      await response.arrayBuffer();
    },
    async read(key, start, end) {
      // Some services take a last byte of 0 for none.
      const response = await send('GET', key, { range: `bytes=${start}-${Math.max(end - 1, 1)}` });
      if (!hasRange(response, start, end)) throw await toFailure('GET', key, response);
      return new Uint8Array(await response.arrayBuffer()).subarray(0, end - start);
    },
    async remove(key) {
      const response = await send('DELETE', key);
      if (!response.ok && response.status !== 404) throw await toFailure('DELETE', key, response);
      await response.arrayBuffer();
    },
  };
}

/** Some services answer a range with a 200: with its `Content-Range`, or with none if it covers the object. */
function hasRange({ ok, headers }: Response, start: number, end: number): boolean {
  const range = headers.get('content-range');
  if (range !== null) return ok && range.startsWith(`bytes ${start}-`);
  return ok && start === 0 && Number(headers.get('content-length') ?? Number.NaN) <= end + 1;
}

async function toFailure(method: string, key: string, response: Response): Promise<HaversackError> {
  const text = response.ok ? await response.body?.cancel() : await response.text().catch(() => {});
  const said = ['Code', 'Message'].flatMap((tag) => new RegExp(`<${tag}>([^<]*)`).exec(text ?? '')?.[1] ?? []);
  if (response.ok) said.push('not the range that was asked for');
  const message = `S3 answered ${method} ${key} with ${[response.status, ...said].join(': ')}`;
  return new HaversackError('sync/file-store', message);
}

function assertOptions(options: S3StoreOptions | undefined): void {
  const url = options?.url;
  if (typeof url !== 'string' || !/^https?:\/\/[^?#@]+$/.test(url) || !URL.canParse(url)) {
    throw new HaversackError('sync/bad-option', 'The "url" of an S3 store must be the http(s) address of a bucket.');
  }
  for (const name of ['accessKeyId', 'secretAccessKey'] as const) {
    if (!options?.[name]) throw new HaversackError('sync/bad-option', `An S3 store needs "${name}".`);
  }
}
