// A rescue file is JSON. In a large one each attachment has a line to itself, so that neither side needs the whole as one
// string. Where that would be too large to parse or to hold, the attachments' own bytes follow the JSON, which copies nothing.
import { HaversackError } from '../../runtime/index';
import { isPlainObject } from '../../runtime/internal';
import { encodeWithFiles, refsIn } from '../protocol/attachments';
import { fromBase64, toBase64 } from '../protocol/base64';
import { isName } from '../protocol/ids';
import { isAddition, isListOf, isTexts } from '../protocol/shapes';
import { incrementsOf, type LocalEdit } from './edits';
import type { Entry } from './entries';
import type { Packer } from './packing';

const KIND = 'haversack-unsent';
/** Format 1.1 adds increments, what a restore undid, and absent files. A file with none has format 1, which older code reads too. */
const RESCUE_FORMAT = 1.1;
/** A multiple of three, so that the pieces' base64 can be joined. */
const PIECE_BYTES = 3 * 2 ** 20;
/** The longest string that every engine can make. */
const MAX_JSON = 2 ** 29 - 24;
/** The first line of a file with bytes after its JSON. The number is the JSON's length in bytes. */
const RAW_LINE = /^haversack-unsent (\d+)\n/;
const FILE_LINE = /^,?\["([\w-]+)","([^"\\]*)"\]\r?$/;

/** An attachment of an unsent edit that could not be read. */
export interface MissingFile {
  collection: string;
  key: string;
  name: string | undefined;
  size: number;
}

interface Contents {
  owner: { user?: string; space?: string };
  entries: Entry[];
}

/** @param files the readable attachments, by id */
export async function writeRescueFile(
  { owner, entries, absent, missing }: Contents & { absent: string[]; missing: MissingFile[] },
  files: Map<string, Blob>,
): Promise<Blob> {
  const isNewer = absent.length > 0 || entries.some(({ discarded, edits }) => discarded || edits.some(incrementsOf));
  const head = JSON.stringify({
    kind: KIND,
    format: isNewer ? RESCUE_FORMAT : 1,
    owner,
    ...(absent.length > 0 && { missing, absent }),
    entries: entries.map((entry) => encodeWithFiles(entry)),
  }).slice(0, -1);
  // Made first, since a browser that runs out of room for Blobs may then have none even for this.
  const sizes = new Blob([head, `,"files":${JSON.stringify([...files].map(([id, { size }]) => [id, size]))}}`]);
  const raw = new Blob([`${KIND} ${sizes.size}\n`, sizes, ...files.values()], { type: 'application/octet-stream' });
  if ((raw.size * 4) / 3 > MAX_JSON) return raw;
  return toJson(head, files, raw.size > PIECE_BYTES ? '\n' : '').catch(() => raw);
}

async function toJson(head: string, files: Map<string, Blob>, gap: string): Promise<Blob> {
  const parts: BlobPart[] = [head, ',"files":['];
  for (const [id, file] of files) {
    parts.push(`${gap}${parts.length > 2 ? ',' : ''}[${JSON.stringify(id)},"`);
    for (let start = 0; start < file.size; start += PIECE_BYTES) {
      const bytes = new Uint8Array(await file.slice(start, start + PIECE_BYTES).arrayBuffer());
      parts.push(await readable(new Blob([toBase64(bytes)])));
    }
    parts.push('"]');
  }
  return readable(new Blob([...parts, `${gap}]}`], { type: 'application/json' }));
}

/** A Blob for which the browser had no room, or whose file is gone, shows it only when it is read. */
export async function readable(blob: Blob): Promise<Blob> {
  await blob.slice(-1).arrayBuffer();
  return blob;
}

export async function readRescueFile(file: Blob | string, packer: Packer): Promise<Contents> {
  try {
    const bytes = new Map<string, Blob>();
    const { text, raw } = await readParts(file, bytes);
    const { kind, format, owner, entries, files, absent = [] } = JSON.parse(text.replace(/^\ufeff/, ''));
    if (kind !== KIND) throw new Error('It was not made by exportUnsent().');
    if (format !== 1 && format !== RESCUE_FORMAT)
      throw new Error(`It has format ${format}, and this code knows ${RESCUE_FORMAT}.`);
    let start = 0;
    for (const [id, content] of (files as ([string, string | number] | null)[]).filter((each) => each !== null)) {
      if (typeof content === 'string') bytes.set(id, new Blob([fromBase64(content)]));
      else {
        if (raw) bytes.set(id, raw.slice(start, start + content));
        start += content;
      }
    }
    if (refsIn(entries).some(({ id, size }) => bytes.get(id)?.size !== size && (bytes.has(id) || !absent.includes(id))))
      throw new Error('An attachment is missing.');
    const unpacked = packer.unpack({ text: JSON.stringify(entries) }, bytes);
    if (!isListOf(unpacked, isEntry) || !isPlainObject(owner)) throw new Error('Its entries are damaged.');
    return { entries: unpacked, owner };
  } catch (cause) {
    throw badFile((cause as Error).message, cause);
  }
}

/** The JSON, less the attachments that have a line to themselves, which go to `bytes`; and what follows the JSON. */
async function readParts(file: Blob | string, bytes: Map<string, Blob>): Promise<{ text: string; raw?: Blob }> {
  const [first, length] = RAW_LINE.exec(typeof file === 'string' ? file : await file.slice(0, 64).text()) ?? [];
  if (first && typeof file === 'string') throw new Error('It is not text. Pass it as a File or a Blob.');
  if (first && typeof file !== 'string') {
    const end = first.length + Number(length);
    return { text: await file.slice(first.length, end).text(), raw: file.slice(end) };
  }
  const rest: string[] = [];
  for await (const line of linesOf(file)) {
    const [, id, base64 = ''] = FILE_LINE.exec(line) ?? [];
    if (id) bytes.set(id, new Blob([fromBase64(base64)]));
    rest.push(id ? `${line.startsWith(',') ? ',' : ''}null` : line);
  }
  return { text: rest.join('\n') };
}

async function* linesOf(file: Blob | string): AsyncGenerator<string> {
  if (typeof file === 'string') return yield* file.split('\n');
  const decoder = new TextDecoder();
  let line = '';
  for (let start = 0; start < file.size; start += PIECE_BYTES) {
    const bytes = await file.slice(start, start + PIECE_BYTES).arrayBuffer();
    const [more, ...others] = decoder.decode(bytes, { stream: true }).split('\n');
    line += more;
    for (const next of others) {
      yield line;
      line = next;
    }
  }
  yield line;
}

function isEntry(value: unknown): value is Entry {
  if (!isPlainObject(value)) return false;
  const {
    id,
    edits,
    problem = 'conflict',
    folds = [],
    sources = [],
    waits = {},
    counted = [],
    met = {},
    discarded,
  } = value;
  const isProblem =
    problem === 'discarded'
      ? isPlainObject(discarded)
      : !discarded && (problem === 'conflict' || isPlainObject(problem));
  return (
    isName(id) &&
    isListOf(edits, isLocalEdit) &&
    edits.length > 0 &&
    isProblem &&
    isTexts(folds) &&
    isTexts(sources) &&
    isListOf(counted, isAddition) &&
    isPlainObject(met) &&
    isPlainObject(waits)
  );
}

function isLocalEdit(value: unknown): value is LocalEdit {
  if (!isPlainObject(value)) return false;
  const { collection, key, version, before = {}, after = {}, increments = [] } = value;
  return (
    isName(collection) &&
    isName(key) &&
    Number.isSafeInteger(version) &&
    isPlainObject(before) &&
    isPlainObject(after) &&
    isListOf(increments, isAddition)
  );
}

export function badFile(reason: string, cause?: unknown): HaversackError {
  return new HaversackError('offline/bad-rescue-file', `The file cannot be imported. ${reason}`, { cause });
}
