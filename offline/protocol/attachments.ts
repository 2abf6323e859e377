import { decode, encode, identities, isPlainObject, type Json, needsNoEncoding, setOwn } from '../../runtime/internal';
import { createId, isName } from './ids';

/** What stands for a Blob in JSON, as `{ "$file": … }`. The bytes travel and are stored apart, under `id`. */
export type FileRef = { id: string; size: number; type: string; name?: string; lastModified?: number };

/** How deeply a record may nest anywhere. It leaves room under the codec's limit for what is stored or sent around one. */
export const RECORD_NESTING = 48;

const refs = /* @__PURE__ */ new WeakMap<object, FileRef>();

/** A Blob's reference. A Blob cannot change, so it keeps the one that it is first given. */
export function refOf(blob: Blob): FileRef {
  let ref = refs.get(blob);
  if (!ref) {
    ref = { id: createId(), size: blob.size, type: blob.type };
    if (blob instanceof File) Object.assign(ref, { name: blob.name, lastModified: blob.lastModified });
    identify(blob, ref);
  }
  return ref;
}

/** Ties a Blob to the reference that it was read from. It then equals any other that was read from the same. */
export function identify(blob: Blob, ref: FileRef): Blob {
  refs.set(blob, ref);
  identities.set(blob, JSON.stringify([ref.id, ref.size, ref.type, ref.name]));
  return blob;
}

/** How a message calls a file. */
export function nameOf({ name }: FileRef): string {
  return name ? `The file "${name}"` : 'An attachment';
}

/** The Blobs in a value, by id. */
export function filesIn(value: unknown, found: Map<string, Blob> = new Map()): Map<string, Blob> {
  if (typeof value !== 'object' || value === null) return found;
  if (value instanceof Blob) return found.set(refOf(value).id, value);
  for (const item of value instanceof Map || value instanceof Set ? value : Object.values(value))
    if (typeof item === 'object') filesIn(item, found);
  return found;
}

/** Gives stored or downloaded bytes the type and name that the reference remembers. */
export function restoreFile(bytes: BlobPart, ref: FileRef): Blob {
  return identify(ref.name === undefined ? new Blob([bytes], ref) : new File([bytes], ref.name, ref), ref);
}

/** Encodes a value as JSON, adding the Blobs in it to `found`. */
export function encodeWithFiles(value: unknown, found?: Map<string, Blob>, maxNesting?: number): Json {
  return encode(
    value,
    (object) => {
      if (!(object instanceof Blob)) return;
      const ref = refOf(object);
      found?.set(ref.id, object);
      return { $file: ref };
    },
    maxNesting,
  );
}

/** Decodes JSON. `open` gives the Blob for a reference. */
export function decodeWithFiles(json: Json, open: (ref: FileRef) => Blob): unknown {
  return decode(json, (tag, content) => (tag === '$file' && isFileRef(content) ? open(content) : undefined));
}

/** A deep copy, as the value will be once it has been stored and read back. Throws if it cannot be stored. */
export function snapshot<T>(value: T): T {
  if (needsNoEncoding(value, RECORD_NESTING)) return copyJson(value) as T;
  const files = new Map<string, Blob>();
  return decodeWithFiles(encodeWithFiles(value, files, RECORD_NESTING), ({ id }) => files.get(id) as Blob) as T;
}

function copyJson(value: unknown): unknown {
  // Adding 0 turns -0 into 0, as JSON does.
  if (typeof value !== 'object' || value === null) return typeof value === 'number' ? value + 0 : value;
  if (Array.isArray(value)) return value.map(copyJson);
  const copy: Record<string, unknown> = { ...value };
  for (const key in copy) {
    const item = copy[key];
    if (item === undefined) delete copy[key];
    else if (typeof item === 'object' || item === 0) setOwn(copy, key, copyJson(item));
  }
  return copy;
}

/** The file references in encoded JSON. */
export function refsIn(json: unknown): FileRef[] {
  if (typeof json !== 'object' || json === null) return [];
  const ref = (json as { $file?: unknown }).$file;
  return isFileRef(ref) ? [ref] : Object.values(json).flatMap(refsIn);
}

function isFileRef(value: unknown): value is FileRef {
  if (!isPlainObject(value)) return false;
  const { id, size, type, name = '' } = value;
  return (
    isName(id) &&
    Number.isSafeInteger(size) &&
    Number(size) >= 0 &&
    typeof type === 'string' &&
    typeof name === 'string'
  );
}
