import { type FieldErrors, HaversackError } from '../runtime/index';
import { describeFieldErrors } from '../runtime/internal';

/** A record did not pass its store's schema. Nothing was written. */
export class InvalidRecordError extends HaversackError {
  override readonly name = 'InvalidRecordError';

  constructor(
    collection: string,
    /** Messages by field, in the shape that `form.setErrors` takes. */
    readonly errors: FieldErrors,
  ) {
    super('offline/invalid', `The record is not valid for "${collection}". ${describeFieldErrors(errors)}`);
  }
}

/** The device's storage could not be read or written. What it held is unharmed. */
export class StorageError extends HaversackError {
  override readonly name = 'StorageError';
}

/** A push or a pull failed. Every edit is still queued. */
export class SyncError extends HaversackError {
  override readonly name = 'SyncError';
  /** The HTTP status, if a reply came. */
  readonly status: number | undefined;
  /** How long the server asked the device to wait. */
  readonly retryAfterMs: number | undefined;

  constructor(code: string, message: string, options: ErrorOptions & { status?: number; retryAfterMs?: number } = {}) {
    super(code, message, options);
    this.status = options.status;
    this.retryAfterMs = options.retryAfterMs;
  }
}
