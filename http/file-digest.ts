// The hash by which a file is checked on its way. `crypto.subtle` would need a secure context, and the bytes in one piece.
import { sha256 } from '@noble/hashes/sha2.js';

/** The SHA-256 of these pieces in a row, in base64. */
export function hashOf(pieces: Uint8Array[]): string {
  const hash = sha256.create();
  for (const piece of pieces) hash.update(piece);
  return btoa(String.fromCharCode(...hash.digest()));
}

/** What a reply says that the whole file hashes to, also if it holds only a range. */
export function statedHash(headers: Headers): string | undefined {
  return /sha-256=:([^:]+):/.exec(headers.get('repr-digest') ?? '')?.[1];
}
