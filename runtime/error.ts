/** The base of every error that Haversack raises. `code` is stable; the message is for people. */
export class HaversackError extends Error {
  override name = 'HaversackError';
  declare readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
