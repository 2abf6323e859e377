import { type Json, needsNoEncoding } from '../../runtime/internal';
import { decodeWithFiles, encodeWithFiles, type FileRef, restoreFile } from '../protocol/attachments';
import type { Packed } from './layout';
import type { Reading, Writing } from './storage';

/** A stored value holds at most this many items and, unless one item is larger, this much text. */
const MAX_ITEMS = 2000;
const MAX_TEXT = 1_000_000;

/** Turns lists of values into few large stored values and back, keeping their attachments apart. */
export class Packer {
  /** One Blob for each attachment, so that records which hold the same one are equal. */
  readonly files = new Map<string, Blob>();

  /** Returns each value with the items that went into it. */
  pack<T>(items: readonly T[], toStored: (item: T) => unknown = (item) => item): [Packed, T[]][] {
    const packed: [Packed, T[]][] = [];
    for (let start = 0, count = MAX_ITEMS; start < items.length; ) {
      const some = items.slice(start, start + count);
      const value = this.packWhole(some.map(toStored));
      count = Math.max(1, Math.min(MAX_ITEMS, Math.floor((some.length * MAX_TEXT * 0.8) / value.text.length)));
      if (value.text.length > MAX_TEXT && some.length > 1) continue;
      packed.push([value, some]);
      start += some.length;
    }
    return packed;
  }

  /** Packs items into one value, however large it gets. */
  packWhole(items: readonly unknown[]): Packed {
    const found = new Map<string, Blob>();
    const text = JSON.stringify(needsNoEncoding(items) ? items : encodeWithFiles(items, found));
    for (const [id, blob] of found) this.files.set(id, blob);
    return { text, files: [...found.keys()] };
  }

  /** Stores the attachments of these values that are not stored yet. */
  async saveFiles(tx: Writing, values: readonly Packed[]): Promise<void> {
    for (const id of new Set(values.flatMap(({ files }) => files))) {
      const store = tx.objectStore('files');
      if (!(await store.getKey(id))) await store.add(this.files.get(id) as Blob, id);
    }
  }

  /** Fetches the attachments that `unpack` will need. The bytes stay on disk. */
  async loadFiles(tx: Reading, values: readonly Packed[]): Promise<Map<string, Blob | undefined>> {
    const ids = [...new Set(values.flatMap(({ files }) => files))].filter((id) => !this.files.has(id));
    const blobs = await Promise.all(ids.map((id) => tx.objectStore('files').get(id)));
    return new Map(ids.map((id, index) => [id, blobs[index]]));
  }

  unpack<T>({ text }: Pick<Packed, 'text'>, loaded: Map<string, BlobPart | undefined>): T[] {
    const json: Json = JSON.parse(text);
    const open = (ref: FileRef): Blob => {
      const blob = this.files.get(ref.id) ?? restoreFile(loaded.get(ref.id) ?? '', ref);
      this.files.set(ref.id, blob);
      return blob;
    };
    return (text.includes('"$') ? decodeWithFiles(json, open) : json) as T[];
  }

  /** Deletes the attachments that no stored value mentions. */
  async sweepFiles(tx: Writing): Promise<void> {
    const indexes = [tx.objectStore('segments').index('files'), tx.objectStore('outbox').index('files')];
    const sweep = async (id: string): Promise<void> => {
      if ((await Promise.all(indexes.map((index) => index.getKey(id)))).some(Boolean)) return;
      this.files.delete(id);
      await tx.objectStore('files').delete(id);
    };
    await Promise.all((await tx.objectStore('files').getAllKeys()).map(sweep));
  }
}
