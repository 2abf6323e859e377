import { isSameRecord, type Judge, mergeValues } from '../../model/internal';
import { describeAdjustments } from '../protocol/adjustments';
import { type FileRef, snapshot } from '../protocol/attachments';
import { WHOLE_RECORD } from '../protocol/merge';
import { type Edit, type EditResult, isTransaction, type Mutation, type Refusal, type Row } from '../protocol/messages';
import { revertEach } from './access/older-shape';
import { isOlder, present, type View, withoutFields } from './access/view';
import type { Collection } from './collections';
import { RefusedError } from './errors';
import type { Ledger } from './ledger';
import { assertVisible, assertWritable, mergeOverDefaults, type Valid, validate, withUnknownFields } from './vet';
import type { Changeset } from './writing/changeset';
import { NewKeys } from './writing/new-keys';
import { generatedFields } from './writing/stamps';
import { transact } from './writing/transact';
import { write } from './writing/write';

type Verdict = Pick<EditResult, 'conflicts' | 'adjusted' | 'unknown' | 'open' | 'assignedKey'>;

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
  try {
    const { result, missing } = await transact(ledger, (changeset) => applyEdits(changeset, mutation));
    return missing.length > 0 ? { missing } : { verdicts: result };
  } catch (error) {
    // A server that a deploy has left behind refuses nothing for good.
    if (!(error instanceof RefusedError) || error.code === 'sync/version') throw error;
    return { refusal: { code: error.code, message: error.message, errors: error.errors } };
  }
}

async function applyEdits(changeset: Changeset, mutation: Mutation): Promise<Verdict[]> {
  const { space } = changeset;
  const { edits, restoring } = mutation;
  const keys = new NewKeys(changeset);
  for (const { op, collection, key } of edits)
    if (op === 'create') await keys.assign(space.collection(collection), key, restoring);
  const verdicts: Verdict[] = [];
  for (const edit of edits) {
    const collection = space.collection(edit.collection);
    const verdict = await judge(changeset, collection, keys.inEdit(collection, edit), mutation);
    if (verdict.conflicts && edits.length > 1) {
      const what = `"${edit.key}" in "${edit.collection}"`;
      throw new RefusedError('sync/conflict', `Someone else changed ${what}, so none of the transaction was applied.`);
    }
    const assignedKey = keys.get(edit.collection, edit.key);
    if (assignedKey !== undefined) verdict.assignedKey = assignedKey;
    if (assignedKey !== undefined && edit.op === 'create') {
      const { keyField } = collection;
      verdict.adjusted = [
        { path: [keyField], from: edit.record[keyField], to: assignedKey },
        ...(verdict.adjusted ?? []),
      ];
    }
    verdicts.push(verdict);
  }
  return verdicts;
}

/** The edit is merged into the record as its device is shown it: at its version, and without the hidden fields. */
async function judge(changeset: Changeset, collection: Collection, sent: Edit, mutation: Mutation): Promise<Verdict> {
  const { space } = changeset;
  const { key, version } = sent;
  const isWhole = isTransaction(mutation);
  const stored = await changeset.get(collection, key);
  await assertVisible(space, collection, stored);
  const view = await space.view(collection);
  const current = present(view, stored, version);
  const edit = withoutGenerated(collection, sent, current);
  const holdWhole = async (): Promise<Verdict> => {
    await assertWritable(space, collection, stored, stored);
    return { conflicts: [WHOLE_RECORD] };
  };
  const merged = await mergeOverDefaults(collection, current, edit, isWhole);
  const conflicts = merged.conflicts.length > 0 ? merged.conflicts : undefined;
  if (conflicts && edit.op === 'create' && mutation.restoring && collection.isModelled && collection.numbersKeys)
    throw new RefusedError(
      'sync/key-reused',
      `Since the restore, "${key}" has been given to another record of "${collection.name}". Add this one anew.`,
    );
  if (conflicts && isWhole) return holdWhole();
  if (merged.record === current) {
    await assertWritable(space, collection, stored, stored);
    return { conflicts, ...describeAdjustments(edit, merged, current) };
  }
  const input = merged.record && toLatest(view, version, current, merged.record, stored);
  const revives = mutation.restoring || mutation.settles !== undefined;
  let isChecked = false;
  const check = async (record: Row): Promise<Valid> => {
    const valid = await validate(space, collection, record, key, stored);
    isChecked = true;
    return valid;
  };
  const written = await changeset
    .attempt(() => write(changeset, { collection, key, input, check, revives }))
    .catch((error) => {
      // The fields that did not clash make no valid record without those that did, so they all wait together.
      if (!conflicts || isChecked || !(error instanceof RefusedError) || error.code === 'sync/forbidden') throw error;
    });
  if (!written) return holdWhole();
  const { asked, valid = asked, completed } = written;
  const after = changeset.peek(collection, key);
  // An older device's own fields are `migrate`'s business.
  const knowsAll = !completed || !asked || !valid || isOlder(collection, version);
  const wanted = knowsAll ? after : await withUnknownFields(collection, completed, { ...asked, record: after as Row });
  const shown = present(view, after, version);
  const verdict = { conflicts, ...describeAdjustments(edit, merged, shown, knowsAll ? shown : present(view, wanted)) };
  const isOpen = verdict.unknown && !isWhole && !conflicts && isSameRecord(stored, after);
  return isOpen ? { ...verdict, open: true } : verdict;
}

/** What a device says of a generated field counts for nothing, and is no cause for a conflict. */
function withoutGenerated(collection: Collection, edit: Edit, current: Row | undefined): Edit {
  const fields = generatedFields(collection);
  if (fields.length === 0 || !current) return edit;
  if (edit.op === 'update')
    return { ...edit, changes: edit.changes.filter(({ path }) => !fields.includes(path[0] as string)) };
  const kept = fields.flatMap((field) => (current[field] === undefined ? [] : [[field, current[field]]]));
  return { ...edit, record: { ...withoutFields(edit.record, fields), ...Object.fromEntries(kept) } };
}

/** Takes what an older device changed into the latest version. What its version cannot express stays as it is. */
function toLatest(view: View, version: number, before: Row | undefined, after: Row, stored: Row | undefined): Row {
  const { collection, hidden } = view;
  if (!isOlder(collection, version)) return after;
  const migrate = (record: Row): Row => {
    const migrated = collection.migrate?.(snapshot(record), version) as Row;
    return withoutFields(snapshot(migrated), hidden);
  };
  const shown = present(view, stored);
  if (!before || !shown) return migrate(after);
  const takeAll: Judge = ({ local }) => local;
  // With stand-ins for what is hidden, which `migrate` may need.
  const [filled] = revertEach(view, shown, version);
  return mergeValues(
    migrate(filled),
    migrate(mergeValues(before, after, filled, takeAll) as Row),
    shown,
    takeAll,
  ) as Row;
}
