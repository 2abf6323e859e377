// What a sender says that a request's body hashes to.
import { createHash } from 'node:crypto';
import { RefusedError } from '../errors';

export const TUS_ALGORITHMS: readonly string[] = ['sha256', 'sha1'];

export interface Checksum {
  add(bytes: Uint8Array): void;
  /** Refuses the body unless all that was added has the stated hash. */
  verify(): void;
}

/** The `Upload-Checksum` of tus. */
export function readUploadChecksum({ headers }: Request): Checksum | undefined {
  const text = headers.get('upload-checksum');
  if (text === null) return;
  const [, algorithm = '', expected = ''] = /^(\w+) ([A-Za-z\d+/]+=*)$/.exec(text) ?? [];
  if (TUS_ALGORITHMS.includes(algorithm)) return createChecksum('Upload-Checksum', algorithm, expected);
  const message = `Upload-Checksum must be ${TUS_ALGORITHMS.join(' or ')}, a space and base64.`;
  throw new RefusedError('sync/bad-request', message);
}

/** The `sha-256` of a `Content-Digest`. As RFC 9530 allows, other algorithms are passed over. */
export function readContentDigest({ headers }: Request): Checksum | undefined {
  const members = (headers.get('content-digest') ?? '').split(',').map((member) => member.trim());
  const member = members.filter((each) => /^sha-256\b/i.test(each)).at(-1);
  if (member === undefined) return;
  const expected = /^sha-256=:([A-Za-z\d+/]{43}=?):(;|$)/i.exec(member)?.[1];
  if (expected) return createChecksum('Content-Digest', 'sha256', expected);
  throw new RefusedError(
    'sync/bad-request',
    'Content-Digest must be "sha-256=" and 32 bytes in base64 between colons.',
  );
}

function createChecksum(header: string, algorithm: string, expected: string): Checksum {
  const hash = createHash(algorithm);
  return {
    add: (bytes) => void hash.update(bytes),
    verify() {
      if (hash.digest().equals(Buffer.from(expected, 'base64'))) return;
      // Not a 422, which a device takes as final.
      throw new RefusedError('sync/bad-checksum', `The bytes do not match their ${header}. Send them again.`);
    },
  };
}
