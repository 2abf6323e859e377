import type { FileRef } from '../protocol/attachments';

const stored = /* @__PURE__ */ new WeakSet<Blob>();

/**
 * A File whose bytes stay in the database until `arrayBuffer`, `bytes`, `text` or `stream` asks for them. Schemas and
 * permission checks see its real name, type and size at no cost.
 */
export function createStoredFile(ref: FileRef, read: () => Promise<Uint8Array<ArrayBuffer>>): File {
  const load = async (): Promise<Blob> => new Blob([await read()]);
  const file = new File([], ref.name ?? 'blob', { type: ref.type, lastModified: ref.lastModified ?? 0 });
  stored.add(file);
  return Object.defineProperties(file, {
    size: { value: ref.size },
    bytes: { value: read },
    arrayBuffer: { value: async () => (await load()).arrayBuffer() },
    text: { value: async () => (await load()).text() },
    stream: {
      value: () =>
        new ReadableStream({
          async pull(controller) {
            controller.enqueue(await read());
            controller.close();
          },
        }),
    },
  });
}

/** Whether a Blob is only a reference to bytes, as opposed to one that server code made. */
export function isStoredFile(blob: Blob): boolean {
  return stored.has(blob);
}
