import { createHash } from 'node:crypto';

/** The most of a file that is read or written at once. */
export const CHUNK_BYTES = 1_048_576;

/** Gives the bytes from `start` up to, but without, `end`. */
export type ReadRange = (start: number, end: number) => Promise<Uint8Array>;

/** Reads a range a chunk at a time. Nothing is open in between, so the reader may be slow, or never come back. */
export async function* readInChunks(read: ReadRange, start: number, end: number): AsyncGenerator<Uint8Array> {
  for (let at = start; at < end; at += CHUNK_BYTES) yield await read(at, Math.min(at + CHUNK_BYTES, end));
}

/** SHA-256, in base64. */
export async function digest(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('base64');
}

export async function* fromStream(stream: ReadableStream<Uint8Array> | null): AsyncGenerator<Uint8Array> {
  const reader = stream?.getReader();
  for (let next = await reader?.read(); next?.value; next = await reader?.read()) yield next.value;
}

export function toStream(chunks: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array<ArrayBuffer>> {
  const iterator = chunks[Symbol.asyncIterator]();
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await iterator.next();
        if (done) controller.close();
        else controller.enqueue(value as Uint8Array<ArrayBuffer>);
      },
    },
    { highWaterMark: 0 },
  );
}
