import { type Addition, applyChanges, applyIncrements, isIdentical } from '../../model/internal';
import { computed, type FieldErrors, type ReadonlySignal } from '../../runtime/index';
import { getOwn } from '../../runtime/internal';
import { copyPatch, type Intent, type Target } from '../device/check';
import { addressOf, combine, type LocalEdit } from '../device/edits';
import { type Entry, idsOf, toSources } from '../device/entries';
import { deriveId } from '../protocol/id-lists';
import { isTransaction, type Refusal, type Row } from '../protocol/messages';
import { type Desk, fromItsBase, keepItems, type Listed, overPresent } from './desk';

/** An edit that the server refused for good. */
export interface Rejected<T> extends Listed<T> {
  code: string;
  reason: string;
  /** The server's messages by field, in the shape that `form.setErrors` takes. */
  errors: FieldErrors;
}

export interface RetryOptions {
  /** Makes the edit on the records as they are now, so that it does not conflict with what others have changed. */
  overwrite?: boolean;
}

export interface Rejections {
  rejected: ReadonlySignal<Rejected<Row>[]>;
  toRejected(entry: Entry): Rejected<Row>;
  retry(entry: { id: string; key: string }, patch?: Row, options?: RetryOptions): Promise<void>;
}

export function createRejections(desk: Desk): Rejections {
  const toRejected = keepItems((entry): Rejected<Row> => {
    const { code, message: reason, errors = {} } = entry.problem as Refusal;
    return { ...desk.list(entry), code, reason, errors };
  });
  return {
    toRejected,
    rejected: computed(() =>
      desk
        .problems()
        .filter(({ problem }) => typeof problem === 'object')
        .map(toRejected),
    ),
    retry: ({ id, key }, patch, { overwrite = false } = {}) =>
      desk.settle(id, (entry) => {
        const ids = idsOf(entry);
        const hasConflicted = (entry.problem as Refusal).code === 'sync/conflict';
        const intents = byRecord(entry.edits).map((edit) => {
          const target = desk.targetOf(edit.collection);
          if (patch && edit.collection === desk.target.collection.name && edit.key === key)
            return mend(target, edit, copyPatch(patch), overwrite, hasConflicted);
          return (overwrite ? overPresent : fromItsBase)(target, edit.key, edit);
        });
        // The same retry on another device that holds the entry, as from a rescue file, is the same mutation.
        const isSame = !patch && !overwrite;
        return {
          intents,
          atomic: isTransaction(entry),
          details: { sources: toSources(ids), ...(isSame && { id: deriveId('retry', ids) }) },
        };
      }),
  };
}

/** One edit for each record of a transaction. */
export function byRecord(edits: readonly LocalEdit[]): LocalEdit[] {
  const groups = new Map<string, LocalEdit[]>();
  for (const edit of edits) groups.set(addressOf(edit), [...(groups.get(addressOf(edit)) ?? []), edit]);
  return [...groups.values()].map(combine);
}

function mend(target: Target, edit: LocalEdit, patch: Row, overwrite: boolean, hasConflicted: boolean): Intent {
  const { key, before, after } = edit;
  // A record that never came to exist may be mended under another key.
  if (!before && after && String(patch[target.keyField] ?? key) !== key)
    return { target, record: { ...after, ...patch } };
  const present = target.collection.seen(key);
  // A field that the edit left alone starts from its present value, and so does one that is typed in answer to a conflict.
  const fresh = Object.keys(patch)
    .filter((field) => hasConflicted || isIdentical(getOwn(before ?? {}, field), getOwn(after ?? {}, field)))
    .map((field) => ({ path: [field], to: getOwn(present ?? {}, field) }));
  const increments = edit.increments?.filter(({ path }) => !Object.hasOwn(patch, path[0] as string));
  const sides = { before: before && present ? applyChanges(before, fresh) : before, after, increments };
  const again = overPresent(target, key, overwrite ? { ...edit, increments } : sides);
  return {
    ...again,
    base: overwrite ? undefined : () => sides.before,
    derive(start: Row | undefined, found: Addition[]) {
      const record = again.derive(start, found);
      return record && { ...record, ...applyIncrements(patch, start, found) };
    },
  };
}
