/** A response's body as far as it could be understood. */
export interface Content {
  body: unknown;
  /** The body claims to be JSON and is not, so `body` is its text. */
  malformed?: boolean;
}

/** Passes on what `fetch` can send by itself, and makes JSON of the rest. */
export function writeBody(body: unknown, headers: Headers): BodyInit | undefined {
  if (
    body === undefined ||
    typeof body === 'string' ||
    ArrayBuffer.isView(body) ||
    [FormData, URLSearchParams, Blob, ArrayBuffer, ReadableStream].some((type) => body instanceof type)
  ) {
    // Only `fetch` knows the boundary that belongs in a form's content type.
    if (body instanceof FormData) headers.delete('content-type');
    return body as BodyInit | undefined;
  }
  if (!headers.has('content-type')) headers.set('content-type', 'application/json');
  return JSON.stringify(body);
}

/** Reads JSON, text or a Blob, as the content type says. It rejects only when the transfer fails. */
export async function readBody(response: Response): Promise<Content> {
  const type = response.headers.get('content-type')?.split(';')[0]?.trim().toLowerCase();
  if (type && !/^text\/|[/+](json|xml)$/.test(type)) {
    const blob = await response.blob();
    return { body: blob.size > 0 ? blob : undefined };
  }
  const text = await response.text();
  if (!text || !type?.endsWith('json')) return { body: text || undefined };
  try {
    return { body: JSON.parse(text) };
  } catch {
    return { body: text, malformed: true };
  }
}
