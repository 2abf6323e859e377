import { isSameRecord } from '../../model/internal';
import { describeAdjustments } from '../protocol/adjustments';
import type { FileRef } from '../protocol/attachments';
import { merge, WHOLE_RECORD } from '../protocol/merge';
import { type Edit, type EditResult, isTransaction, type Mutation, type Refusal, type Row } from '../protocol/messages';
import { RefusedError } from './errors';
import { missingFiles } from './files';
import { addressOf, type Ledger } from './ledger';
import type { Space } from './space';
import { assertVisible, assertWritable, type Valid, validate, withUnknownFields } from './vet';

type Verdict = Pick<EditResult, 'conflicts' | 'adjusted' | 'unknown' | 'open'>;

export interface Applied {
  verdicts: Verdict[];
  /** How many mutations were folded into it, or -1 if it is one of those and has the verdicts of the fold. */
  folded?: number;
  /** Says that another mutation has dealt with its conflicts. */
  settled?: boolean;
}

/** What is remembered of a mutation: its outcome, without the records, which are read afresh for each reply. */
export type Decision = Applied | { refusal: Refusal };

/** Applies a mutation whole or not at all. If it lacks files, nothing is decided until they are uploaded. */
export async function applyMutation(ledger: Ledger, mutation: Mutation): Promise<Decision | { missing: FileRef[] }> {
  const { edits } = mutation;
  const writes = new Map<string, { edit: Edit; valid: Valid | undefined }>();
  const verdicts: Verdict[] = [];
  const missing = new Map<string, FileRef>();
  try {
    for (const edit of edits) {
      const earlier = writes.get(addressOf(edit));
      const current = earlier ? earlier.valid?.record : ledger.get(edit).record;
      const { write, ...verdict } = await judge(ledger.space, edit, current, isTransaction(mutation));
      if (verdict.conflicts && edits.length > 1) {
        const what = `"${edit.key}" in "${edit.collection}"`;
        throw new RefusedError(
          'sync/conflict',
          `Someone else changed ${what}, so none of the transaction was applied.`,
        );
      }
      verdicts.push(verdict);
      if (!write) continue;
      writes.set(addressOf(edit), { edit, ...write });
      for (const ref of await missingFiles(ledger.space, current, write.valid)) missing.set(ref.id, ref);
      // The last edit has no others to be seen by.
      if (edit !== edits.at(-1)) ledger.draft(edit, write.valid);
    }
  } catch (error) {
    if (!(error instanceof RefusedError)) throw error;
    return { refusal: { code: error.code, message: error.message, errors: error.errors } };
  } finally {
    await ledger.dropDrafts();
  }
  if (missing.size > 0) return { missing: [...missing.values()] };
  for (const { edit, valid } of writes.values()) ledger.set(edit, valid);
  return { verdicts };
}

async function judge(
  space: Space,
  edit: Edit,
  current: Row | undefined,
  isWhole: boolean,
): Promise<Verdict & { write?: { valid: Valid | undefined } }> {
  const collection = space.collection(edit.collection);
  const holdWhole = async (): Promise<Verdict> => {
    await assertWritable(space, collection, current, current);
    return { conflicts: [WHOLE_RECORD] };
  };
  await assertVisible(space, collection, current);
  const merged = merge(current, edit, isWhole);
  const conflicts = merged.conflicts.length > 0 ? merged.conflicts : undefined;
  if (conflicts && isWhole) return holdWhole();
  if (merged.record === current) {
    await assertWritable(space, collection, current, current);
    return { conflicts, ...describeAdjustments(edit, merged, current) };
  }
  let valid: Valid | undefined;
  try {
    valid = merged.record && (await validate(space, collection, merged.record, edit.key, current));
  } catch (error) {
    // The fields that did not clash make no valid record without those that did, so they all wait together.
    if (!conflicts || !(error instanceof RefusedError)) throw error;
    return holdWhole();
  }
  await assertWritable(space, collection, current, valid?.record);
  const wanted = merged.record && valid && (await withUnknownFields(collection, merged.record, valid));
  const verdict = { conflicts, ...describeAdjustments(edit, merged, valid?.record, wanted) };
  const isOpen = verdict.unknown && !isWhole && !conflicts && isSameRecord(current, valid?.record);
  return isOpen ? { ...verdict, open: true } : { ...verdict, write: { valid } };
}
