import type { Model } from '../data/collection';
import { findReferred } from '../data/referrers';
import { removeUnchanged } from '../data/write';
import type { Row } from '../schema';
import type { Notice } from './notices';
import { describeFailure } from './parts';
import type { Scene } from './scene';

const DELETES_AT_ONCE = 6;

/** Says at once which records others still refer to, and deletes the rest. It throws if that leaves none. */
export async function deleteRecords(model: Model, records: Row[], scene: Scene): Promise<void> {
  const { texts, notices } = scene;
  const referred = model.relations?.restrictions().length ? await findReferred(model, records) : new Map<Row, Model>();
  const free = records.filter((record) => !referred.has(record));
  if (free.length > 0) deleteWithUndo(model, free, scene);
  const [first] = referred.keys();
  if (!first) return;
  const labels = [...new Set(referred.values())].map(({ label }) => label);
  const text = texts.stillReferredTo(referred.size, model.titleOf(first, texts), labels);
  if (free.length === 0) throw new Error(text);
  notices.show({ text, isError: true });
}

function isReferenced(failure: unknown): boolean {
  const { code, body } = (failure ?? {}) as { code?: string; body?: { code?: string } };
  return (body?.code ?? code) === 'sync/referenced';
}

/** Hides the records at once, and deletes them only when the chance to undo has passed. */
function deleteWithUndo(model: Model, records: Row[], { notices, texts }: Scene): void {
  const keys = new Set(records.map((record) => String(model.keyOf(record))));
  const referrers = model.relations?.restrictions().map(({ from }) => from) ?? [];
  /** These may take away what still refers to the records. */
  const earlier = referrers.flatMap((from) => [...from.deletions].map((finish) => ({ from, finish })));
  let committing: Promise<void> | undefined;

  function finish(): Promise<void> | undefined {
    notices.close(notice);
    return committing;
  }

  function undo(): void {
    model.deletions.delete(finish);
    model.leaving.update((all) => new Set([...all].filter((key) => !keys.has(key))));
  }

  /** Gives the reason for each record that is still there, and those that another refers to. */
  async function remove(some: Row[]): Promise<{ reasons: string[]; referred: Row[] }> {
    const [reasons, referred]: [string[], Row[]] = [[], []];
    const one = (record: Row): Promise<unknown> =>
      removeUnchanged(model, record).then(
        (isGone) => isGone || reasons.push(texts.changedMeanwhile),
        (failure) => (isReferenced(failure) ? referred.push(record) : reasons.push(describeFailure(failure))),
      );
    for (let start = 0; start < some.length; start += DELETES_AT_ONCE)
      await Promise.all(some.slice(start, start + DELETES_AT_ONCE).map(one));
    // One of them may have been held only by another, which is gone by now.
    if (!referrers.includes(model) || referred.length === 0 || referred.length === some.length)
      return { reasons, referred };
    const again = await remove(referred);
    return { reasons: [...reasons, ...again.reasons], referred: again.referred };
  }

  async function commit(): Promise<void> {
    for (const each of earlier) if (each.from.deletions.has(each.finish)) await each.finish();
    const { reasons, referred } = await remove(records);
    await model.source.refresh();
    undo();
    const fail = (text: string): void => notices.show({ text, isError: true });
    if (reasons[0]) fail(texts.notDeleted(reasons.length, reasons[0]));
    if (referred[0]) fail(texts.stillReferredTo(referred.length, model.titleOf(referred[0], texts), []));
  }

  model.leaving.update((all) => new Set([...all, ...keys]));
  const notice: Notice = {
    text: texts.deleted(records.length, model.titleOf(records[0] as Row, texts)),
    undoable: {
      undo,
      commit() {
        committing = commit();
      },
    },
  };
  model.deletions.add(finish);
  notices.show(notice);
}
