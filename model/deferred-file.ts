import { HaversackError } from '../runtime/index';

export interface FileFacts {
  size: number;
  type: string;
  name?: string;
  lastModified?: number;
}

export interface LoadOptions {
  signal?: AbortSignal;
}

export interface FileLoader {
  load(options?: LoadOptions): Promise<Blob>;
  /** Gives the bytes without holding them all. By default they are loaded first. */
  stream?(): ReadableStream<Uint8Array<ArrayBuffer>>;
}

const loaders = /* @__PURE__ */ new WeakMap<object, FileLoader>();

/**
 * Stands for a file whose bytes are elsewhere. Schemas see its name, type and size, and its own reading methods fetch
 * the bytes. It has no Blob inside, since `FormData` and `new Blob()` would take that, empty, without a word. They turn
 * it into text instead, which throws.
 */
export function createDeferredFile(facts: FileFacts, loader: FileLoader): File {
  const { size, type, name = 'blob', lastModified = 0 } = facts;
  const refuse = (): never => {
    throw notLoaded(name);
  };
  const arrayBuffer = async (): Promise<ArrayBuffer> => (await loader.load()).arrayBuffer();
  const bytes = async (): Promise<Uint8Array<ArrayBuffer>> => new Uint8Array(await arrayBuffer());
  const members = {
    size,
    type,
    name,
    lastModified,
    arrayBuffer,
    bytes,
    text: async () => (await loader.load()).text(),
    stream: () =>
      loader.stream?.() ??
      new ReadableStream({
        async pull(controller) {
          controller.enqueue(await bytes());
          controller.close();
        },
      }),
    slice: refuse,
    [Symbol.toPrimitive]: refuse,
    [Symbol.for('nodejs.util.inspect.custom')]: () => `File (not loaded) ${JSON.stringify({ name, type, size })}`,
  };
  const file = Object.create(File.prototype);
  for (const key of Reflect.ownKeys(members)) Object.defineProperty(file, key, { value: Reflect.get(members, key) });
  // `structuredClone` and `postMessage` would make `{}` of it. They refuse a function, and quote it in their error.
  file.notLoaded = () => 'Use the File that `await loadFile(file)` gives';
  loaders.set(file, loader);
  return file;
}

export function notLoaded(name: string): HaversackError {
  return new HaversackError(
    'model/file-not-loaded',
    `The bytes of "${name}" are not loaded. Use the File that \`await loadFile(file)\` gives.`,
  );
}

/** Whether a value stands for a file whose bytes `loadFile` has yet to fetch. */
export function isDeferredFile(value: unknown): value is File {
  return loaders.has(value as object);
}

/**
 * Gives an attachment as a real File, fit for `FormData`, `slice()` and `URL.createObjectURL`. One that is on the
 * server only is fetched. Any other is given back as it is.
 * @example image.src = URL.createObjectURL(await loadFile(site.photo));
 */
export async function loadFile<T extends Blob>(file: T, options?: LoadOptions): Promise<T | File> {
  const loader = loaders.get(file);
  if (!loader) return file;
  const { name, type, lastModified } = file as Blob as File;
  return new File([await loader.load(options)], name, { type, lastModified });
}
