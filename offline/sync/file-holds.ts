// The entries that wait for an attachment to go up or to come down.
import { filesAwaited } from '../device/arrivals';
import type { Draft } from '../device/draft';
import type { Entry } from '../device/entries';
import { planLostFile } from '../device/lost-file';
import { planReplacedFiles } from '../device/replacement';
import { filesIn, refOf } from '../protocol/attachments';
import type { Outcome } from '../protocol/messages';
import { type Backlog, isFinal } from './backlog';
import { FileRefused, isOnDemand } from './file-jobs';
import { forFiles, type Hold } from './holds';
import { planRefusal } from './refusals';
import type { FileSource } from './transport';

/** Resolves to nothing if the entry has instead been folded with an edit that replaces a file. */
export async function holdForUploads(
  backlog: Backlog,
  entry: Entry,
  ids: string[],
  isAsked: boolean,
): Promise<Hold | undefined> {
  if (await backlog.change(entry.id, (draft, stored) => planReplacedFiles(draft, stored, ids))) return;
  const sources = new Map<string, FileSource>();
  for (const { collection, key, after } of entry.edits) {
    for (const [id, file] of filesIn(after))
      if (ids.includes(id)) sources.set(id, { collection, key, ref: refOf(file) });
  }
  const hold = forFiles('upload', [...sources.values()]);
  backlog.awaitFiles(entry.id, hold, isAsked);
  return hold;
}

/** Deals with the uploads that the server has refused, that cannot be read, or that later edits have made pointless. */
export async function reviewUploads(backlog: Backlog): Promise<void> {
  const { memory } = backlog.options.replica;
  const entries = backlog.holds.size > 0 ? [...backlog.queued()] : [];
  for (const { id, edits } of entries) {
    const { direction, files = [] } = backlog.holds.get(id) ?? {};
    if (direction !== 'upload') continue;
    const jobs = files.flatMap(({ ref }) => backlog.transfers.get('upload', ref.id) ?? []);
    const ids = jobs.map(({ source }) => source.ref.id);
    const failed = jobs.find(isFinal);
    const hasLater = edits.some(
      ({ collection, key }) => memory.collection(collection).queued.get(key)?.at(-1)?.id !== id,
    );
    const plan = (draft: Draft, stored: Entry): boolean => {
      if (planReplacedFiles(draft, stored, ids)) return true;
      if (failed?.error instanceof FileRefused) planRefusal(draft, stored, failed.error.refusal);
      else if (failed) planLostFile(draft, stored, failed.source.ref.id);
      return failed !== undefined;
    };
    if ((failed || hasLater) && (await backlog.change(id, plan))) backlog.holds.delete(id);
  }
  backlog.tidy();
}

/** A conflict is shown with the server's record, so it waits for that record's files. */
export function holdForDownloads(
  backlog: Backlog,
  { id, edits }: Entry,
  outcome: Outcome,
  isAsked: boolean,
): Hold | undefined {
  const { replica } = backlog.options;
  const sources = edits.flatMap(({ collection, key, version, before, after }, index): FileSource[] => {
    const result = 'results' in outcome ? outcome.results[index] : undefined;
    const isLoaded = replica.shapeOf(collection)?.version === version;
    if (!result || isOnDemand(replica, collection) || (isLoaded && !result.conflicts?.length)) return [];
    const shown = { before, after, confirmed: replica.memory.collection(collection).confirmed.get(key) };
    return filesAwaited(replica.packer.files, result.record, shown).map((ref) => ({ collection, key, ref }));
  });
  if (sources.length === 0) return;
  const hold = forFiles('download', sources);
  backlog.awaitFiles(id, hold, isAsked);
  return hold;
}
