// Attachments as server code sees and gives them.
import { isDeferredFile } from '../../../model/index';
import { createDeferredFile } from '../../../model/internal';
import type { FileRef } from '../../protocol/attachments';
import { RefusedError } from '../errors';
import type { Space } from '../space';
import { fromStream, readInChunks, toStream } from './bytes';
import { fillDraft, withDraft } from './drafts';
import { readChecked } from './integrity';
import { idTaken, keepDraft } from './keep';
import { digestOf, findFile, findFiles, type KeptFile, openFile } from './kept-files';

const homes = /* @__PURE__ */ new WeakMap<Blob, Space>();

/** A File whose bytes stay where they are until they are asked for. Schemas and hooks see its name, type and size. */
export function openAttachment(space: Space, ref: FileRef): File {
  async function* read(): AsyncGenerator<Uint8Array> {
    const file = await openFile(space, ref.id);
    try {
      yield* readChecked(space, file);
    } catch (error) {
      // The reader may well swallow it, and it is the operator who can mend the store.
      space.backend.onError(error);
      throw error;
    }
  }
  // As a File has them: the type in lower case, and the name well formed.
  const { name, type } = new File([], ref.name ?? 'blob', { type: ref.type });
  const facts = { ...ref, name, type };
  const file = createDeferredFile(facts, {
    stream: () => toStream(read()),
    async load({ signal } = {}) {
      const parts: Uint8Array[] = [];
      signal?.throwIfAborted();
      for await (const part of read()) {
        signal?.throwIfAborted();
        parts.push(part);
      }
      return new Blob(parts as BlobPart[]);
    },
  });
  homes.set(file, space);
  return file;
}

/** Whether a file is a reference that was read in this space, as opposed to new bytes or another space's attachment. */
export function isAttachmentOf(space: Space, file: Blob): boolean {
  const home = homes.get(file);
  return home?.name === space.name && home.backend === space.backend;
}

/** Stores the bytes of those attachments, by id, that the space lacks. */
export async function storeAttachments(space: Space, files: ReadonlyMap<string, Blob>): Promise<void> {
  if (files.size === 0) return;
  const present = await findFiles(space, [...files.keys()]);
  for (const [id, file] of files) {
    const kept = present.get(id);
    if (kept) await assertSame(space, kept, file);
    else await store(space, id, file);
  }
}

function store(space: Space, id: string, file: Blob): Promise<void> {
  const readSlice = async (start: number, end: number): Promise<Uint8Array> =>
    new Uint8Array(await file.slice(start, end).arrayBuffer());
  return withDraft(space, async (draft) => {
    const bytes = isDeferredFile(file) ? fromStream(file.stream()) : readInChunks(readSlice, 0, (file as Blob).size);
    await fillDraft(space, draft, bytes);
    if (draft.size !== file.size) {
      throw new RefusedError('sync/invalid', `An attachment of ${file.size} bytes gave ${draft.size}.`);
    }
    await keepDraft(space, id, draft);
  });
}

/** Clients choose ids, so a file from another space can meet a different one under its own. */
async function assertSame(space: Space, kept: KeptFile, file: Blob): Promise<void> {
  if (kept.size !== file.size) throw idTaken();
  const home = homes.get(file);
  if (!home || isAttachmentOf(space, file)) return;
  const original = await findFile(home, kept.id);
  if (original && (await digestOf(home, original)) !== (await digestOf(space, kept))) throw idTaken();
}
