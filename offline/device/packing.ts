import { type Json, needsNoEncoding } from '../../runtime/internal';
import { decodeWithFiles, encodeWithFiles, type FileRef } from '../protocol/attachments';
import type { Files } from './files';
import type { Packed } from './layout';

/** A stored value holds at most this many items and, unless one item is larger, this much text. */
const MAX_ITEMS = 2000;
const MAX_TEXT = 1_000_000;

/** Turns lists of values into few large stored values and back, keeping their attachments apart. */
export class Packer {
  constructor(readonly files: Files) {}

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
    for (const file of found.values()) this.files.offer(file);
    return { text, files: [...found.keys()] };
  }

  unpack<T>({ text }: Pick<Packed, 'text'>, loaded: Map<string, BlobPart | undefined>): T[] {
    const json: Json = JSON.parse(text);
    const open = (ref: FileRef): Blob => this.files.open(ref, loaded.get(ref.id));
    return (text.includes('"$') ? decodeWithFiles(json, open) : json) as T[];
  }
}
