import { HaversackError } from '../../runtime/index';
import { isPlainObject } from '../../runtime/internal';
import { encodeWithFiles, refsIn } from '../protocol/attachments';
import { isName } from '../protocol/ids';
import { isListOf } from '../protocol/shapes';
import type { Entry, LocalEdit } from './entries';
import type { Replica } from './replica';
import { newerData, upgradeEntry } from './shape';

const KIND = 'haversack-unsent';
const RESCUE_FORMAT = 1;

/** Everything that a server has yet to take, as JSON. It is made from memory, so it works when storage does not. */
export async function exportUnsent(replica: Replica, user: string | undefined): Promise<Blob> {
  await replica.inTurn(() => replica.catchUp()).catch(() => {});
  const { collections, remotes } = replica.state.peek();
  const isSynced = ({ edits }: Entry): boolean => collections.get(edits[0]?.collection as string)?.remote !== null;
  const found = new Map<string, Blob>();
  const entries = [...replica.memory.stored(), ...replica.memory.staged]
    .filter(isSynced)
    .map((entry) => encodeWithFiles(entry, found));
  const files: [string, string][] = [];
  for (const [id, blob] of found) files.push([id, toBase64(new Uint8Array(await blob.arrayBuffer()))]);
  const owner = { user, ...[...remotes.values()].find(({ identity }) => identity)?.identity };
  return new Blob([JSON.stringify({ kind: KIND, format: RESCUE_FORMAT, owner, entries, files })], {
    type: 'application/json',
  });
}

/** Queues a rescue file's entries, and returns how many were new here. They keep their ids, so none is applied twice. */
export async function importUnsent(replica: Replica, user: string | undefined, file: Blob | string): Promise<number> {
  const { entries, owner } = parse(replica, typeof file === 'string' ? file : await file.text());
  let count = 0;
  await replica.inTurn(() =>
    replica.commit((draft) => {
      const here = { user, ...[...draft.state.remotes.values()].find(({ identity }) => identity)?.identity };
      for (const field of ['user', 'space'] as const) {
        const [theirs, ours] = [owner[field], (here as typeof owner)[field]];
        if (theirs && ours && theirs !== ours) throw badFile(`It belongs to ${field} "${theirs}", not "${ours}".`);
      }
      const present = new Set([...draft.memory.stored()].map(({ id }) => id));
      const fresh = entries.filter(({ id }) => !present.has(id) && present.add(id));
      for (const { collection, version } of fresh.flatMap(({ edits }) => edits)) {
        const info = draft.collection(collection);
        if (!info?.remote) throw badFile(`It has edits to "${collection}". Open that store, with its sync, first.`);
        if (version > info.version) throw newerData(collection, version, info.version);
      }
      for (const entry of fresh) draft.append(upgradeEntry(entry, replica.shapeOf));
      count = fresh.length;
      return count > 0;
    }),
  );
  return count;
}

function parse(replica: Replica, text: string): { entries: Entry[]; owner: { user?: string; space?: string } } {
  try {
    const { kind, format, owner, entries, files } = JSON.parse(text.replace(/^\ufeff/, ''));
    if (kind !== KIND) throw new Error('It was not made by exportUnsent().');
    if (format !== RESCUE_FORMAT) throw new Error(`It has format ${format}, and this code knows ${RESCUE_FORMAT}.`);
    const bytes = new Map((files as [string, string][]).map(([id, base64]) => [id, fromBase64(base64)]));
    if (refsIn(entries).some(({ id, size }) => bytes.get(id)?.length !== size))
      throw new Error('An attachment is missing.');
    const unpacked = replica.packer.unpack({ text: JSON.stringify(entries) }, bytes);
    if (!isListOf(unpacked, isEntry) || !isPlainObject(owner)) throw new Error('Its entries are damaged.');
    return { entries: unpacked, owner };
  } catch (cause) {
    throw badFile((cause as Error).message, cause);
  }
}

function isEntry(value: unknown): value is Entry {
  if (!isPlainObject(value)) return false;
  const { id, edits, problem = 'conflict' } = value;
  return (
    isName(id) && isListOf(edits, isLocalEdit) && edits.length > 0 && (problem === 'conflict' || isPlainObject(problem))
  );
}

function isLocalEdit(value: unknown): value is LocalEdit {
  if (!isPlainObject(value)) return false;
  const { collection, key, version, before = {}, after = {} } = value;
  return (
    isName(collection) && isName(key) && Number.isSafeInteger(version) && isPlainObject(before) && isPlainObject(after)
  );
}

function badFile(reason: string, cause?: unknown): HaversackError {
  return new HaversackError('offline/bad-rescue-file', `The file cannot be imported. ${reason}`, { cause });
}

function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (let start = 0; start < bytes.length; start += 8192)
    binary += String.fromCharCode(...bytes.subarray(start, start + 8192));
  return btoa(binary);
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
}
