import { type IDBPDatabase, openDB } from 'idb';
import type { DraftStorage } from './draft';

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

  /** A file is written once, and not again with each keystroke. */
  async function write(key: string, text?: string, files: ReadonlyMap<string, Blob> = new Map()): Promise<void> {
    const transaction = (await open()).transaction(['texts', 'files'], 'readwrite');
    const [texts, blobs] = [transaction.objectStore('texts'), transaction.objectStore('files')];
    const change = async (): Promise<unknown> => {
      const held = ((await blobs.getAllKeys(IDBKeyRange.bound([key], [key, []]))) as string[][]).map(
        ([, id]) => id as string,
      );
      return Promise.all([
        text === undefined ? texts.delete(key) : texts.put(text, key),
        ...held.filter((id) => !files.has(id)).map((id) => blobs.delete([key, id])),
        ...[...files].filter(([id]) => !held.includes(id)).map(([id, file]) => blobs.put(file, [key, id])),
      ]);
    };
    await Promise.all([change(), transaction.done]);
  }

  return {
    getItem: async (key) => (await open()).get('texts', key),
    getFile: async (key, id) => (await open()).get('files', [key, id]),
    setItem: write,
    removeItem: (key) => write(key),
  };
}
