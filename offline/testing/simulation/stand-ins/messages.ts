// Requests and responses without Node's streams, which would take most of a schedule's time.

function toStream(bytes: Uint8Array | undefined) {
  return {
    getReader() {
      const chunks = bytes ? [bytes] : [];
      return { read: async () => ({ done: chunks.length === 0, value: chunks.shift() }), cancel: async () => {} };
    },
  };
}

export class PlainHeaders extends Map<string, string> {
  constructor(init: Iterable<[string, string]> | Record<string, string> = []) {
    super(Symbol.iterator in init ? init : Object.entries(init));
  }

  override get(name: string): any {
    return super.get(name) ?? null;
  }
}

export class PlainResponse {
  readonly status: number;
  readonly ok: boolean;
  readonly headers: PlainHeaders;
  readonly body: ReturnType<typeof toStream>;

  constructor(
    readonly content: string | Uint8Array | null,
    { status = 200, headers }: { status?: number; headers?: PlainHeaders | Record<string, string> } = {},
  ) {
    this.status = status;
    this.ok = status < 300;
    this.headers = new PlainHeaders(headers);
    this.body = toStream(content === null ? undefined : Buffer.from(content));
  }
}

export async function toRequest(url: string, { method = 'GET', headers, body }: RequestInit): Promise<Request> {
  const bytes = Buffer.from((body instanceof Blob ? await body.arrayBuffer() : (body ?? '')) as string);
  return { url, method, headers, body: toStream(bytes) } as unknown as Request;
}
