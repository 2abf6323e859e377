import { type FileRef, filesIn, refOf } from '../protocol/attachments';
import type { Draft } from './draft';
import { filesAddedBy } from './edits';
import { addsToNumbers, type Entry, idsOf, isOutstanding } from './entries';
import type { Files } from './files';
import { planFolds } from './fold';
import type { Replica } from './replica';
import { badFile, type MissingFile, readable, readRescueFile, writeRescueFile } from './rescue-file';
import { planSeal } from './seal';
import { newerData, upgradeEntry } from './shape';
import type { Writer } from './writer';

/** A rescue file. `missing` names the attachments that could not be read, as the file itself also does. */
export type RescueFile = Blob & { missing: MissingFile[] };

/** Storage that has been cleared under a page may never answer. */
const PATIENCE_MS = 5000;

/** Everything that a server has yet to take. It is made from memory, so it works when storage does not. */
export async function exportUnsent(writer: Writer, user: string | undefined): Promise<RescueFile> {
  const { replica } = writer;
  const { memory, state } = replica;
  const isUnsent = (entry: Entry): boolean =>
    isOutstanding(entry) && state.peek().collections.get(entry.edits[0]?.collection as string)?.remote !== null;
  const list = (): Entry[] => [...memory.stored(), ...memory.staged].filter(isUnsent);
  const seal = async (): Promise<Entry[]> => {
    await replica.commit((draft) => planFolds(draft, true));
    await replica.commit((draft) => planExport(draft, [...memory.stored()].filter(isUnsent)));
    return list();
  };
  const sealed = await orNothing(
    writer.idle().then(() => replica.inTurn(seal)),
    PATIENCE_MS,
  );
  const entries = sealed ?? list();
  const edits = entries.flatMap((entry) => entry.edits);
  const mentioned = filesIn(edits);
  // All at once, so that those which never answer are waited for once.
  const sources = await Promise.all([...mentioned.values()].map((file) => findReadable(replica.packer.files, file)));
  const files = new Map<string, Blob>();
  const absent = new Map<string, FileRef>();
  for (const [index, file] of [...mentioned.values()].entries()) {
    const [source, ref] = [sources[index], refOf(file)];
    if (source) files.set(ref.id, source);
    else absent.set(ref.id, ref);
  }
  // The server has the others.
  const missing = edits.flatMap(({ collection, key, ...edit }) =>
    [...filesAddedBy(edit).keys()].flatMap((id): MissingFile[] => {
      const ref = absent.get(id);
      return ref ? [{ collection, key, name: ref.name, size: ref.size }] : [];
    }),
  );
  const owner = { user, ...[...state.peek().remotes.values()].find(({ identity }) => identity)?.identity };
  const contents = { owner, entries, absent: [...absent.keys()], missing };
  return Object.assign(await writeRescueFile(contents, files), { missing });
}

function planExport(draft: Draft, entries: Entry[]): boolean {
  const hasSealed = planSeal(draft, entries);
  const unmarked = entries.filter((entry) => asCopied(entry) !== entry);
  for (const entry of unmarked) draft.replace(entry, asCopied(draft.latest(entry) as Entry));
  return hasSealed || unmarked.length > 0;
}

function asCopied(entry: Entry): Entry {
  return entry.copied || entry.problem || !addsToNumbers(entry) ? entry : { ...entry, copied: true };
}

/** The stored copy, or else the one in memory: a picked file may have left the disk, and storage may have been cleared. */
async function findReadable(files: Files, file: Blob): Promise<Blob | undefined> {
  const { id, size } = refOf(file);
  const check = async (copy: Blob | undefined): Promise<Blob | undefined> =>
    copy?.size === size ? readable(copy) : undefined;
  return (await orNothing(files.read(id).then(check), PATIENCE_MS)) ?? orNothing(check(file), PATIENCE_MS);
}

function orNothing<T>(promise: Promise<T>, ms: number): Promise<T | undefined> {
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<T | undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), ms);
    promise.then(resolve, () => resolve(undefined));
  }).finally(() => clearTimeout(timer));
}

/** Queues a rescue file's entries, and returns how many were new here. They keep their ids, so none is applied twice. */
export async function importUnsent(replica: Replica, user: string | undefined, file: Blob | string): Promise<number> {
  const { entries, owner } = await readRescueFile(file, replica.packer);
  let count = 0;
  await replica.inTurn(() =>
    replica.commit((draft) => {
      const here = { user, ...[...draft.state.remotes.values()].find(({ identity }) => identity)?.identity };
      for (const field of ['user', 'space'] as const) {
        const [theirs, ours] = [owner[field], (here as typeof owner)[field]];
        if (theirs && ours && theirs !== ours) throw badFile(`It belongs to ${field} "${theirs}", not "${ours}".`);
      }
      const present = new Set(
        [...draft.memory.stored()].filter(isOutstanding).flatMap((entry) => [entry.id, ...idsOf(entry)]),
      );
      const fresh = entries.filter(({ id }) => !present.has(id) && present.add(id));
      for (const { collection, version } of fresh.flatMap(({ edits }) => edits)) {
        const info = draft.collection(collection);
        if (!info?.remote) throw badFile(`It has edits to "${collection}". Open that store, with its sync, first.`);
        if (version > info.version) throw newerData(collection, version, info.version);
      }
      for (const entry of fresh) draft.append(upgradeEntry({ ...asCopied(entry), sent: true }, replica.shapeOf));
      count = fresh.length;
      return count > 0;
    }),
  );
  return count;
}
