// Checks on messages, for whichever side receives them.
import { isPlainObject } from '../../runtime/internal';
import type { Change, Path } from './changes';
import { isName, toKey } from './ids';
import type { Edit, EditResult, Mutation, Outcome, Page } from './messages';

export function isListOf<T>(value: unknown, isItem: (item: unknown) => item is T): value is T[] {
  return Array.isArray(value) && value.every((item) => isItem(item));
}

function isPath(value: unknown): value is Path {
  return isListOf(value, (key) => typeof key === 'string');
}

function isChange(value: unknown): value is Change {
  return isPlainObject(value) && isPath(value.path) && value.path.length > 0;
}

function isEdit(value: unknown): value is Edit {
  if (!isPlainObject(value) || !isName(value.collection) || !isName(value.key)) return false;
  if (!Number.isSafeInteger(value.version)) return false;
  if (value.op === 'update') return isListOf(value.changes, isChange);
  return (value.op === 'create' || value.op === 'delete') && isPlainObject(value.record);
}

export function isMutation(value: unknown): value is Mutation {
  return isPlainObject(value) && isName(value.id) && isListOf(value.edits, isEdit) && value.edits.length > 0;
}

function isEditResult(value: unknown): value is EditResult {
  return (
    isPlainObject(value) &&
    (value.record === null || isPlainObject(value.record)) &&
    isListOf(value.conflicts ?? [], isPath) &&
    isListOf(value.adjusted ?? [], isChange) &&
    (value.assignedKey === undefined || toKey(value.assignedKey) !== undefined)
  );
}

/** Whether `value` answers this very mutation. */
export function isOutcomeOf(mutation: Mutation | undefined, value: unknown): value is Outcome {
  if (!mutation || !isPlainObject(value) || value.id !== mutation.id) return false;
  const { refusal, results } = value;
  if ('refusal' in value) {
    return isPlainObject(refusal) && typeof refusal.code === 'string' && typeof refusal.message === 'string';
  }
  return isListOf(results, isEditResult) && results.length === mutation.edits.length;
}

export function isPage(value: unknown): value is Page {
  return (
    isPlainObject(value) &&
    typeof value.cursor === 'string' &&
    typeof value.reset === 'boolean' &&
    typeof value.more === 'boolean' &&
    Array.isArray(value.records) &&
    value.records.every(
      (entry) => Array.isArray(entry) && isName(entry[0]) && (entry[1] === null || isPlainObject(entry[1])),
    )
  );
}
