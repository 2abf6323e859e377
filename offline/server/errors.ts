import { type FieldErrors, HaversackError } from '../../runtime/index';
import { describeFieldErrors, setOwn } from '../../runtime/internal';

/** In characters. A schema can find a fault in each of thousands of items, and quote each. */
const [MAX_MESSAGE, MAX_ERRORS] = [1000, 16_000];

const STATUS = {
  'sync/bad-request': 400,
  'sync/unauthenticated': 401,
  'sync/forbidden': 403,
  'sync/cross-site': 403,
  'sync/wrong-identity': 403,
  'sync/not-found': 404,
  'sync/unknown-collection': 404,
  'sync/wrong-method': 405,
  'sync/conflict': 409,
  'sync/referenced': 409,
  'sync/format': 409,
  'sync/version': 409,
  'sync/wrong-offset': 409,
  'sync/stale': 412,
  'sync/tus-version': 412,
  'sync/too-large': 413,
  'sync/not-json': 415,
  'sync/wrong-type': 415,
  'sync/bad-range': 416,
  'sync/invalid': 422,
  'sync/too-deep': 422,
  'sync/key-reused': 422,
  'sync/bad-checksum': 460,
} as const;

/** A request or a write that the server will not carry out. Its message is safe to show to the sender. */
export class RefusedError extends HaversackError {
  /** A hook may throw that of another copy of the package, as Next.js loads. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass inherits this method
    if (this !== RefusedError) return Function.prototype[Symbol.hasInstance].call(this, value);
    const { name, code = '' } = Object(value) as Partial<RefusedError>;
    return value instanceof Error && name === 'RefusedError' && Object.hasOwn(STATUS, code);
  }

  override readonly name = 'RefusedError';
  readonly status: number;
  /** The schema's messages by field, for `sync/invalid`. Of very many, the first. */
  readonly errors?: FieldErrors | undefined;

  constructor(code: keyof typeof STATUS, message: string, errors?: FieldErrors) {
    super(code, shorten(String(message), MAX_MESSAGE));
    this.status = STATUS[code];
    this.errors = errors && firstOf(errors);
  }
}

function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

function firstOf(errors: FieldErrors): FieldErrors {
  const kept: FieldErrors = {};
  let room = MAX_ERRORS;
  for (const [path, all] of Object.entries(errors)) {
    const messages = [all]
      .flat()
      .slice(0, 10)
      .map((message) => shorten(String(message), MAX_MESSAGE));
    setOwn(kept, shorten(path, MAX_MESSAGE), messages);
    room -= path.length + messages.join().length + 8;
    if (room < 0) break;
  }
  return kept;
}

const UNAVAILABLE = { 'sync/rate-limit': 429, 'sync/closed': 503, 'sync/timeout': 503, 'sync/quota': 507 } as const;

/** A request that the server cannot carry out for now. Unlike a refusal, it is not remembered, and a device tries again. */
export class UnavailableError extends HaversackError {
  readonly status: number;

  constructor(
    code: keyof typeof UNAVAILABLE,
    message: string,
    /** In seconds. */
    readonly retryAfter?: number,
  ) {
    super(code, message);
    this.status = UNAVAILABLE[code];
  }
}

/** A REST write that passed its checks, and can be sent again once the files with these ids are uploaded. */
export class UploadsNeeded extends RefusedError {
  constructor(readonly upload: string[]) {
    super('sync/invalid', 'The record names an attachment that you have not uploaded. Upload it, and send this again.');
  }
}

export function invalid(errors: FieldErrors): RefusedError {
  return new RefusedError('sync/invalid', `The record is not valid. ${describeFieldErrors(firstOf(errors))}`, errors);
}

export function forbidden({ name }: { name: string }): RefusedError {
  return new RefusedError('sync/forbidden', `You may not make this change to "${name}".`);
}

export function notFound({ name }: { name: string }, key: unknown): RefusedError {
  return new RefusedError('sync/not-found', `"${name}" has no record "${key}".`);
}

export function badOption(message: string): HaversackError {
  return new HaversackError('sync/bad-option', message);
}
