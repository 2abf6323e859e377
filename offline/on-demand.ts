// The attachments that are on the server only, until someone asks for them.
import type { LoadOptions } from '../model/index';
import { HaversackError } from '../runtime/index';
import { evictBeyondBudget, noteUse } from './device/eviction';
import type { Replica } from './device/replica';
import { newerData } from './device/shape';
import { type FileRef, filesIn, nameOf, refOf } from './protocol/attachments';
import type { SyncLoop } from './sync/loop';
import type { FileSource } from './sync/transport';

export const DEFAULT_BUDGET = 100_000_000;

export class OnDemand {
  /** Where each file was last found. It is made anew when it is wrong. */
  #sources = new Map<string, FileSource>();

  constructor(
    readonly replica: Replica,
    readonly loopOf: (remote: string) => SyncLoop | undefined,
  ) {}

  /** Gives a file's bytes, from the device if it has them. */
  fetch = async (ref: FileRef, { signal }: LoadOptions = {}): Promise<Blob> => {
    const { replica } = this;
    signal?.throwIfAborted();
    const source = this.#find(ref.id);
    const info = source && replica.state.peek().collections.get(source.collection);
    const stored = await replica.packer.files.read(ref.id);
    const file = stored ?? (await (source && this.loopOf(info?.remote ?? '')?.fetchFile(source, signal)));
    if (!file) {
      // A tab whose records another has migrated syncs no more.
      for (const [name, { shape }] of replica.loaded) {
        const version = replica.state.peek().collections.get(name)?.version ?? 0;
        if (version > shape.version) throw newerData(name, version, shape.version);
      }
      const message = `${nameOf(ref)} is not on this device, and no record that syncs has it any more.`;
      throw new HaversackError('offline/file-gone', message);
    }
    if (source && info?.budget !== undefined) {
      // Only the order of eviction is lost if this cannot be stored.
      await noteUse(replica, source.collection, ref.id).catch(() => {});
      if (!stored) await this.evict(source.collection);
    }
    return file;
  };

  /** Resolves once the choice is stored and, for a pin, the record's files are on the device. */
  async setPinned(collection: string, key: string, isPinned: boolean): Promise<void> {
    const { replica } = this;
    const refs = (): FileRef[] =>
      [...filesIn(replica.memory.collection(collection).confirmed.get(key)).values()].map(refOf);
    await replica.inTurn(() =>
      replica.commit((draft) => {
        const info = draft.collection(collection);
        info.pinned ??= new Map();
        return isPinned ? !info.pinned.has(key) && !!info.pinned.set(key, refs()) : info.pinned.delete(key);
      }),
    );
    if (isPinned) await Promise.all(refs().map((ref) => this.fetch(ref)));
    else await this.evict(collection);
  }

  /** It only saves room, and is tried again after the next change. */
  evict(collection: string): Promise<void> {
    return this.replica.inTurn(() => evictBeyondBudget(this.replica, collection)).catch(() => {});
  }

  #find(id: string): FileSource | undefined {
    const { memory, loaded } = this.replica;
    const known = this.#sources.get(id);
    if (known && filesIn(memory.collection(known.collection).confirmed.get(known.key)).has(id)) return known;
    this.#sources = new Map();
    const note = (collection: string, key: string, record: unknown): void => {
      for (const [each, file] of filesIn(record)) this.#sources.set(each, { collection, key, ref: refOf(file) });
    };
    // On a full disk, an edit that the server has taken may still be queued, without its files.
    for (const { edits } of memory.stored())
      for (const { collection, key, after } of edits) note(collection, key, after);
    for (const collection of loaded.keys())
      for (const [key, record] of memory.collection(collection).confirmed) note(collection, key, record);
    return this.#sources.get(id);
  }
}
