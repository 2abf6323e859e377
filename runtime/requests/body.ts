/** Reads a body, and stops as soon as `size` is over the limit. It rejects if the body is cut short. */
export async function readUpTo(
  request: Request,
  limit: number,
): Promise<{ chunks: Uint8Array<ArrayBuffer>[]; size: number }> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  const reader = request.body?.getReader();
  let size = 0;
  while (reader && size <= limit) {
    const { value } = await reader.read();
    if (!value) break;
    size += value.length;
    chunks.push(value);
  }
  return { chunks, size };
}
