/**
 * Where attachments' bytes are kept, other than in the database. The server makes up each key, such as `3f/3fa85f64…`,
 * writes it once, and notes in its tables which attachment it is.
 */
export interface FileStore {
  /** Stores `size` bytes, whose SHA-256 is `sha256` in base64. It resolves once they would survive a power cut. */
  write(key: string, bytes: AsyncIterable<Uint8Array>, facts: { size: number; sha256: string }): Promise<void>;
  /** The bytes from `start` up to, but without, `end`. The server asks for 1 MiB at most. */
  read(key: string, start: number, end: number): Promise<Uint8Array>;
  /** Also removes what a failed `write` left. A key that is not there is no error. */
  remove(key: string): Promise<void>;
}
