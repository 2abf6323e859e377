// Checks a stored file against the SHA-256 that was noted when it was kept.
import { createHash } from 'node:crypto';
import { HaversackError } from '../../../runtime/index';
import type { Space } from '../space';
import { readInChunks } from './bytes';
import type { KeptFile } from './kept-files';

/** The files that failed their last check in this process, by server. */
const damaged = /* @__PURE__ */ new WeakMap<Space['backend'], Set<string>>();

const nameOf = (space: Space, { id }: KeptFile): string => JSON.stringify([space.name, id]);

/** Gives all of a file. The last chunk comes only after the check, so no reader ever has the whole of a changed one. */
export async function* readChecked(space: Space, file: KeptFile): AsyncGenerator<Uint8Array> {
  const hash = createHash('sha256');
  let left = file.size;
  for await (const chunk of readInChunks(file.read, 0, file.size)) {
    hash.update(chunk);
    left -= chunk.length;
    if (left === 0 && file.sha256) check(space, file, hash.digest('base64'));
    yield chunk;
  }
}

/** Rejects while a file that was found changed still is. It is read again each time, since it may have been mended. */
export async function assertMended(space: Space, file: KeptFile): Promise<void> {
  if (!damaged.get(space.backend)?.has(nameOf(space, file))) return;
  for await (const _ of readChecked(space, file));
}

function check(space: Space, file: KeptFile, sha256: string): void {
  const names = damaged.get(space.backend) ?? new Set();
  names.delete(nameOf(space, file));
  if (sha256 === file.sha256) return;
  damaged.set(space.backend, names.add(nameOf(space, file)));
  throw new HaversackError(
    'sync/file-store',
    `The stored bytes of attachment "${file.id}" in space "${space.name}" do not match their SHA-256. Restore them from a backup.`,
  );
}
