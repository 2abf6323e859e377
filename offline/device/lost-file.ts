// The plan for a queued entry that the server has not applied, as it lacks a file which can no longer be read.
import { getOwn, isPlainObject } from '../../runtime/internal';
import { filesIn, nameOf, refOf } from '../protocol/attachments';
import { deriveId } from '../protocol/id-lists';
import { isTransaction, type Row } from '../protocol/messages';
import type { Draft } from './draft';
import { changesNothing, filesAddedBy, incrementsOf, type LocalEdit } from './edits';
import { type Entry, idsOf, toSources } from './entries';
import { correctLater } from './queue';
import { createRebase } from './rebase';

/** Sends an entry without a file that cannot be read, and lists that part of it as rejected. */
export function planLostFile(draft: Draft, stored: Entry, id: string): void {
  const lost: LocalEdit[] = [];
  const edits = stored.edits.map((edit) => {
    if (!filesIn(edit.after).has(id)) return edit;
    const after = without(id, edit.after, edit.before) as Row;
    const before = edit.before && (without(id, edit.before) as Row);
    if (filesAddedBy(edit).has(id)) lost.push({ ...edit, before: after, increments: undefined });
    if (edit === stored.edits.findLast(({ collection, key }) => collection === edit.collection && key === edit.key))
      correctLater(draft, stored, edit, createRebase(edit.after as Row, after));
    return { ...edit, before, after };
  });
  // Under another id, a device that still has the file can send it yet. Only these two would then count twice.
  const canRepeat = isTransaction(stored) || edits.some(incrementsOf);
  const renamed = canRepeat ? {} : { id: deriveId('without', [stored.id, id]), folds: undefined };
  if (edits.every(changesNothing)) draft.remove(stored);
  else draft.replace(stored, { ...stored, edits, ...renamed });
  for (const edit of lost) {
    const message = `${nameOf(refOf(filesIn(edit.after).get(id) as Blob))} can no longer be read on this device. The rest of the edit is sent without it.`;
    const fields = Object.keys(edit.after as Row).filter((field) => filesIn(edit.after?.[field]).has(id));
    const errors = Object.fromEntries(fields.map((field) => [field, ['Choose the file again']]));
    const problem = { code: 'offline/unreadable-file', message, errors };
    draft.append({
      id: deriveId('lost', [stored.id, edit.key, id]),
      edits: [edit],
      problem,
      sources: toSources(idsOf(stored)),
    });
  }
}

/** A value without one file. A field gets back what it had, and a list closes up. */
function without(id: string, value: unknown, old?: unknown): unknown {
  if (!filesIn(value).has(id)) return value;
  if (Array.isArray(value))
    return value.flatMap((item) => (item instanceof Blob && refOf(item).id === id ? [] : [without(id, item)]));
  if (value instanceof Map)
    return new Map(
      without(
        id,
        [...value].filter(([, item]) => !(item instanceof Blob && refOf(item).id === id)),
      ) as [],
    );
  if (value instanceof Set) return new Set(without(id, [...value]) as []);
  if (!isPlainObject(value)) return filesIn(old).has(id) ? undefined : old;
  const fields = Object.entries(value).map(([field, item]) => [
    field,
    without(id, item, isPlainObject(old) ? getOwn(old, field) : undefined),
  ]);
  return Object.fromEntries(fields.filter(([, item]) => item !== undefined));
}
