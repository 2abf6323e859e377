import { type FieldErrors, HaversackError } from '../../runtime/index';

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
