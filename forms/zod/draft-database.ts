import { type IDBPDatabase, type IDBPObjectStore, openDB } from 'idb';
import { despitePageCache } from '../../runtime/internal';
import type { DraftStorage } from './draft';

/** A file as it is stored where IndexedDB refuses a Blob, as it does in Safari's private windows. */
interface Unpacked {
  bytes: ArrayBuffer;
  type: string;
  name?: string;
  lastModified?: number;
}

type Store<Name extends string> = IDBPObjectStore<unknown, string[], Name, 'readwrite'>;
type Files = ReadonlyMap<string, Blob | Unpacked>;

/**
 * Keeps drafts in the IndexedDB database `haversack-drafts`, together with the files and photos in them.
 * @example createFormFromSchema(Inspection, { draft: { key: 'inspection', storage: createDraftDatabase() } })
 */
export function createDraftDatabase(): DraftStorage {
  let opening: Promise<IDBPDatabase> | undefined;
  const forget = (): void => {
    opening = undefined;
  };

  function open(): Promise<IDBPDatabase> {
    opening ??= openDB('haversack-drafts', 1, {
      upgrade(database) {
        for (const name of ['texts', 'files']) database.createObjectStore(name);
      },
      terminated: forget,
    });
    opening.catch(forget);
    return opening;
  }

  function transact<T>(run: (texts: Store<'texts'>, files: Store<'files'>) => Promise<T>): Promise<T> {
    return despitePageCache(async (watch) => {
      const transaction = watch((await open()).transaction(['texts', 'files'], 'readwrite'));
      const running = run(transaction.objectStore('texts'), transaction.objectStore('files'));
      return (await Promise.all([running, transaction.done]))[0];
    });
  }

  /** Keeps the files whose ids are `wanted`. Each is written once, and not again with each keystroke. */
  function write(key: string, text: string, files: Files = new Map(), wanted: Files = files): Promise<void> {
    // One request at a time: if WebKit refuses a Blob while another is under way, the transaction never ends.
    return transact(async (texts, blobs) => {
      const held = idsIn(await blobs.getAllKeys(filesOf(key)));
      await texts.put(text, key);
      for (const id of held) if (!wanted.has(id)) await blobs.delete([key, id]);
      for (const [id, file] of files) if (!held.includes(id)) await blobs.put(file, [key, id]);
    });
  }

  /** The text goes first, so that a file which cannot be read, or has no room, takes nothing else with it. */
  async function writeAsBytes(key: string, text: string, files: ReadonlyMap<string, Blob>): Promise<void> {
    await write(key, text, new Map(), files);
    const held = idsIn(await transact((_, blobs) => blobs.getAllKeys(filesOf(key))));
    const failures: unknown[] = [];
    for (const [id, file] of files) {
      if (held.includes(id)) continue;
      await unpack(file)
        .then((unpacked) => write(key, text, new Map([[id, unpacked]]), files))
        .catch((failure) => failures.push(failure));
    }
    if (failures.length > 0) throw failures[0];
  }

  /** Asks for all at once and commits, as a page often leaves the moment that its form is saved. */
  function remove(key: string): Promise<void> {
    return transact(async (texts, blobs) => {
      const deleted = [texts.delete(key), blobs.delete(filesOf(key))];
      texts.transaction.commit?.();
      await Promise.all(deleted);
    });
  }

  return {
    getItem: (key) => transact((texts) => texts.get(key)),
    getFile: async (key, id) => pack(await transact((_, blobs) => blobs.get([key, id]))),
    setItem: (key, text, files) =>
      write(key, text, files).catch((failure) =>
        files?.size ? writeAsBytes(key, text, files) : Promise.reject(failure),
      ),
    removeItem: remove,
  };
}

function filesOf(key: string): IDBKeyRange {
  return IDBKeyRange.bound([key], [key, []]);
}

function idsIn(keys: IDBValidKey[]): string[] {
  return (keys as string[][]).map(([, id]) => id as string);
}

async function unpack(file: Blob): Promise<Unpacked> {
  const { type, name, lastModified } = file as File;
  return { bytes: await file.arrayBuffer(), type, name, lastModified };
}

function pack(stored: Blob | Unpacked | undefined): Blob | undefined {
  if (!stored || 'size' in stored) return stored;
  const { bytes, name, ...facts } = stored;
  return name === undefined ? new Blob([bytes], facts) : new File([bytes], name, facts);
}
