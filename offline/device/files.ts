import { isDeferredFile, type LoadOptions } from '../../model/index';
import { createDeferredFile } from '../../model/internal';
import { StorageError } from '../errors';
import { type FileRef, identify, nameOf, refOf, restoreFile } from '../protocol/attachments';
import type { Packed } from './layout';
import type { Reading, Storage, Writing } from './storage';

export type Piece = Uint8Array<ArrayBuffer>;

export function unreadable(file: Blob, cause?: unknown): StorageError {
  const message = `${nameOf(refOf(file))} can no longer be read on this device. Choose it again.`;
  return new StorageError('offline/unreadable-file', message, { cause });
}

function piecesOf(id: string): IDBKeyRange {
  return IDBKeyRange.bound([id], [id, Number.POSITIVE_INFINITY]);
}

/** The bytes of a database's attachments. One that the device lacks is a deferred file. */
export class Files {
  /** Gets the bytes of a deferred file, from storage or from the server. */
  fetch!: (ref: FileRef, options?: LoadOptions) => Promise<Blob>;
  readonly #known = new Map<string, Blob>();
  /** The Blobs that the write under way has put, and the bytes to put in their place. */
  readonly #tried = new Map<string, Blob>();
  readonly #buffers = new Map<string, ArrayBuffer>();

  constructor(readonly storage: Storage) {}

  get isEmpty(): boolean {
    return this.#known.size === 0;
  }

  /** The file, if this tab has its bytes at hand. */
  get(id: string): Blob | undefined {
    const file = this.#known.get(id);
    return isDeferredFile(file) ? undefined : file;
  }

  refOf(id: string): FileRef | undefined {
    const file = this.#known.get(id);
    return file && refOf(file);
  }

  /** Notes a file that is about to be stored. One that was evicted stays so, unless an edit has just attached it. */
  offer(file: Blob, isAttached = false): void {
    const { id } = refOf(file);
    if (!isDeferredFile(file) && (isAttached || !this.#known.has(id))) this.#known.set(id, file);
  }

  open(ref: FileRef, bytes?: BlobPart): Blob {
    const file =
      this.get(ref.id) ??
      (bytes === undefined ? (this.#known.get(ref.id) ?? this.#defer(ref)) : restoreFile(bytes, ref));
    this.#known.set(ref.id, file);
    return file;
  }

  /** Fetches what `open` will need for these values. Stored Blobs stay on disk. */
  async load(tx: Reading, values: readonly Packed[]): Promise<Map<string, BlobPart | undefined>> {
    const ids = [...new Set(values.flatMap(({ files }) => files))].filter((id) => !this.get(id));
    const found = await Promise.all(ids.map((id) => tx.objectStore('files').get(id)));
    return new Map(ids.map((id, index) => [id, found[index]]));
  }

  /** The stored copy, which outlives a file that was picked from disk. */
  async read(id: string): Promise<Blob | undefined> {
    const bytes = await this.storage.read((tx) => tx.objectStore('files').get(id));
    return bytes && new Blob([bytes]);
  }

  /** Stores the files that are not stored yet. Call it inside `storing`. */
  async save(tx: Writing, files: Iterable<[id: string, file: Blob | undefined]>): Promise<void> {
    for (const [id, file] of files) {
      const store = tx.objectStore('files');
      if (!file || (await store.getKey(id))) continue;
      this.#tried.set(id, file);
      await store.add(this.#buffers.get(id) ?? file, id);
    }
  }

  saveMentioned(tx: Writing, values: readonly Packed[]): Promise<void> {
    const ids = new Set(values.flatMap(({ files }) => files));
    return this.save(
      tx,
      Array.from(ids, (id) => [id, this.get(id)]),
    );
  }

  /** Makes a write again with plain bytes if it fails with Blobs, which Safari's private windows refuse. Call it in turn. */
  async storing<T>(write: () => Promise<T>): Promise<T> {
    try {
      for (;;) {
        try {
          return await write();
        } catch (error) {
          if (this.#tried.size === this.#buffers.size || (error as StorageError).code === 'offline/storage-full')
            throw error;
        }
        for (const [id, file] of this.#tried) {
          if (!this.#buffers.has(id))
            this.#buffers.set(id, await file.arrayBuffer().catch((cause) => Promise.reject(unreadable(file, cause))));
        }
      }
    } finally {
      this.#tried.clear();
      this.#buffers.clear();
    }
  }

  /** Stores a download, in place of its pieces. Call it in turn. */
  keep(id: string, file: Blob): Promise<void> {
    const run = async (tx: Writing): Promise<void> => {
      await tx.objectStore('files').delete(piecesOf(id));
      await this.save(tx, [[id, file]]);
    };
    return this.storing(() => this.storage.write(run, ['files']));
  }

  /** The start of a download that was cut short. */
  async readPieces(id: string): Promise<Piece[]> {
    return (await this.storage.read((tx) => tx.objectStore('files').getAll(piecesOf(id)))) as Piece[];
  }

  async keepPiece(id: string, offset: number, piece: Piece): Promise<void> {
    await this.storage.write((tx) => tx.objectStore('files').put(piece, [id, offset]), ['files']);
  }

  dropPieces(id: string): Promise<void> {
    return this.storage.write((tx) => tx.objectStore('files').delete(piecesOf(id)), ['files']);
  }

  /** Deletes bytes that the server has. A transaction that only deletes goes through on a full disk. */
  async evict(tx: Writing, refs: readonly FileRef[]): Promise<void> {
    await Promise.all(refs.map(({ id }) => tx.objectStore('files').delete(id)));
    for (const ref of refs) this.#known.set(ref.id, this.#defer(ref));
  }

  /** Deletes the attachments that no stored value mentions. */
  async sweep(tx: Writing): Promise<void> {
    const indexes = [tx.objectStore('segments').index('files'), tx.objectStore('outbox').index('files')];
    const sweep = async (key: string | [string, number]): Promise<void> => {
      const id = typeof key === 'string' ? key : key[0];
      if ((await Promise.all(indexes.map((index) => index.getKey(id)))).some(Boolean)) return;
      this.#known.delete(id);
      await tx.objectStore('files').delete(key);
    };
    await Promise.all((await tx.objectStore('files').getAllKeys()).map(sweep));
  }

  #defer(ref: FileRef): Blob {
    return identify(createDeferredFile(ref, { load: (options) => this.fetch(ref, options) }), ref);
  }
}
