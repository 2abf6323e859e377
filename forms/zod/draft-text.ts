// A draft as it is stored: JSON, in which each file is only an id.
import { isDeferredFile } from '../../model/index';
import { decode, encode } from '../../runtime/internal';
import type { Edits } from './edits';

export const DRAFT_FORMAT = 1;

export interface DraftText {
  text: string;
  files: Map<string, Blob>;
}

const ids = /* @__PURE__ */ new WeakMap<Blob, string>();

export function toDraftText(edits: Edits): DraftText {
  const files = new Map<string, Blob>();
  const json = encode(edits, (file) => {
    if (!(file instanceof Blob)) return;
    const id = ids.get(file) ?? Math.random().toString(36).slice(2);
    ids.set(file, id);
    // Its bytes are not here to be kept, so it will read as a missing file.
    if (!isDeferredFile(file)) files.set(id, file);
    return { $file: id };
  });
  return {
    text: JSON.stringify({ format: DRAFT_FORMAT, edits: json, files: files.size > 0 ? [...files.keys()] : undefined }),
    files,
  };
}

export function isNewer(text: string): boolean {
  return JSON.parse(text).format > DRAFT_FORMAT;
}

export function filesIn(text: string): string[] {
  return JSON.parse(text).files ?? [];
}

/** A file that is missing reads as a blank, so that the rest of the draft is not lost with it. */
export function fromDraftText(text: string, files: ReadonlyMap<string, Blob | undefined>): unknown {
  const { format, edits } = JSON.parse(text);
  if (format !== DRAFT_FORMAT) throw new Error(`It has format ${format}.`);
  for (const [id, file] of files) if (file) ids.set(file, id);
  return decode(edits, (tag, id) => (tag === '$file' ? (files.get(id as string) ?? null) : undefined));
}

export function withStep(text: string, step: number): string {
  return step > 0 ? `${text.slice(0, -1)},"step":${step}}` : text;
}

export function stepIn(text: string): number {
  const { step } = JSON.parse(text);
  return Number.isSafeInteger(step) && step > 0 ? step : 0;
}
