import { type FieldErrors, HaversackError } from '../../runtime/index';
import { describeFieldErrors } from '../../runtime/internal';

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
  override readonly name = 'RefusedError';
  readonly status: number;

  constructor(
    code: keyof typeof STATUS,
    message: string,
    /** The schema's messages by field, for `sync/invalid`. */
    readonly errors?: FieldErrors,
  ) {
    super(code, message);
    this.status = STATUS[code];
  }
}

/** A REST write that passed its checks, and can be sent again once the files with these ids are uploaded. */
export class UploadsNeeded extends RefusedError {
  constructor(readonly upload: string[]) {
    super('sync/invalid', 'The record names an attachment that you have not uploaded. Upload it, and send this again.');
  }
}

export function invalid(errors: FieldErrors): RefusedError {
  return new RefusedError('sync/invalid', `The record is not valid. ${describeFieldErrors(errors)}`, errors);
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
