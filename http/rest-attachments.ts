import type { StandardSchemaV1 } from '@standard-schema/spec';
import { createDeferredFile, type FileFacts, sourceSchemas } from '../model/internal';
import { isPlainObject } from '../runtime/internal';
import type { HttpClient, RequestOptions } from './client-types';
import { HttpError } from './errors';
import { downloadFile, uploadFile } from './file-transfer';
import { createRestSource, type RestSource, restSourceSettings } from './rest-source';
import { createTusUploader } from './tus-uploader';

type FileRef = FileFacts & { id: string };
type Write = HttpClient['post'];

/** A file keeps its id, so a save that is tried again goes on with its upload. */
const refs = /* @__PURE__ */ new WeakMap<Blob, FileRef>();

/**
 * Gives a REST source on the sync server Files in place of `$file` references. `loadFile` fetches a stored one, and a
 * write uploads a new one. A source that `createRestSource` did not make is given back as it is.
 * @example const sites = withAttachments(createRestSource(http, 'sites', { schema: Site }));
 */
export function withAttachments<T>(source: RestSource<T>): RestSource<T> {
  const settings = restSourceSettings.get(source);
  if (!settings) return source;
  const { client, path, options } = settings;
  const addressOf = (...names: unknown[]): string =>
    [path.replace(/\/+$/, ''), ...names.map((name) => encodeURIComponent(String(name)))].join('/');
  const opened = new Map<string, File>();
  const sendPieces = createTusUploader();
  let isSyncServer: boolean | undefined;

  /** Gives the same File each time, so that reading a record again changes nothing in it. */
  function open(key: unknown, ref: FileRef): File {
    const identity = JSON.stringify([key, ref]);
    const load: Parameters<typeof createDeferredFile>[1]['load'] = ({ signal } = {}) =>
      downloadFile(client, addressOf(key, 'files', ref.id), ref.size, signal);
    const file = opened.get(identity) ?? createDeferredFile(ref, { load });
    opened.set(identity, file);
    refs.set(file, ref);
    return file;
  }

  function validate(record: unknown): ReturnType<StandardSchemaV1['~standard']['validate']> {
    const key = isPlainObject(record) ? record[options.keyField ?? 'id'] : undefined;
    const value = replace(record, (each) => isPlainObject(each) && isFileRef(each.$file) && open(key, each.$file));
    return options.schema?.['~standard'].validate(value) ?? { value };
  }

  const get: HttpClient['get'] = (address, more) =>
    client.get(address, {
      ...more,
      onResponse(response, request) {
        if (response.ok) isSyncServer = response.headers.has('haversack-format');
        more?.onResponse?.(response, request);
      },
    });

  const uploading =
    (method: 'post' | 'patch'): Write =>
    async <R>(address: string, record?: unknown, more?: RequestOptions<R>) => {
      const files = new Map<string, Blob>();
      const body = replace(record, (each) => each instanceof Blob && { $file: note(each, files) });
      if (files.size > 0 && isSyncServer === undefined) await attached.list({ page: 1, pageSize: 1 }, more);
      // Another back end would store a reference to nothing. Its client may have a way of its own with files.
      if (files.size === 0 || !isSyncServer) return client[method](address, record, more);
      try {
        return await client[method](address, body, more);
      } catch (error) {
        const wanted = error instanceof HttpError && isPlainObject(error.body) && error.body.upload;
        if (!Array.isArray(wanted) || !wanted.every((id) => files.has(id))) throw error;
        for (const id of wanted)
          await uploadFile(client, sendPieces, addressOf('files', id), files.get(id) as Blob, more?.signal);
        return client[method](address, body, more);
      }
    };

  const schema = { '~standard': { version: 1, vendor: 'haversack', validate } } as StandardSchemaV1<unknown, T>;
  const through = { ...client, get, post: uploading('post'), patch: uploading('patch') };
  const attached = createRestSource(through, path, { ...options, schema });
  // So that it is not wrapped a second time.
  restSourceSettings.delete(attached);
  sourceSchemas.set(attached, options.schema);
  return attached;
}

function note(file: Blob, files: Map<string, Blob>): FileRef {
  const { size, type, name, lastModified } = file as File;
  const ref = refs.get(file) ?? {
    id: crypto.getRandomValues(new Uint32Array(4)).join('-'),
    size,
    type,
    name,
    lastModified,
  };
  refs.set(file, ref);
  files.set(ref.id, file);
  return ref;
}

function isFileRef(value: unknown): value is FileRef {
  return isPlainObject(value) && typeof value.id === 'string' && typeof value.size === 'number';
}

/** Copies lists and plain objects, with whatever `swap` gives in place of a value. */
function replace(value: unknown, swap: (value: unknown) => object | false): unknown {
  const swapped = swap(value);
  if (swapped) return swapped;
  if (Array.isArray(value)) return value.map((item) => replace(item, swap));
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, replace(item, swap)]));
}
