// Checks on messages, for whichever side receives them.

import type { Addition, Change, KeyOrder } from '../../model/internal';
import { isPlainObject } from '../../runtime/internal';
import { isName, toKey } from './ids';
import type { Edit, EditResult, Mutation, Outcome, Page } from './messages';

export function isListOf<T>(value: unknown, isItem: (item: unknown) => item is T): value is T[] {
  return Array.isArray(value) && value.every((item) => isItem(item));
}

export function isTexts(value: unknown): value is string[] {
  return isListOf(value, (text) => typeof text === 'string');
}

function isChange(value: unknown): value is Change {
  return isPlainObject(value) && isTexts(value.path) && value.path.length > 0;
}

export function isAddition(value: unknown): value is Addition {
  return isChange(value) && Number.isFinite((value as Addition).by);
}

function isKeyOrder(value: unknown): value is KeyOrder {
  return isChange(value) && isTexts(value.from) && isTexts(value.to);
}

function isEdit(value: unknown): value is Edit {
  if (!isPlainObject(value) || !isName(value.collection) || !isName(value.key)) return false;
  if (!Number.isSafeInteger(value.version) || !isListOf(value.increments ?? [], isAddition)) return false;
  if (value.op === 'update') return isListOf(value.changes, isChange) && isListOf(value.orders ?? [], isKeyOrder);
  return (value.op === 'create' || value.op === 'delete') && isPlainObject(value.record);
}

export function isMutation(value: unknown): value is Mutation {
  if (!isPlainObject(value) || !isName(value.id) || !isListOf(value.edits, isEdit)) return false;
  if (value.tried !== undefined && typeof value.tried !== 'string') return false;
  return value.edits.length > 0 && [value.folds, value.settles].every((ids) => ids === undefined || isTexts(ids));
}

function isEditResult(value: unknown): value is EditResult {
  return (
    isPlainObject(value) &&
    (value.record === null || isPlainObject(value.record)) &&
    isListOf(value.conflicts ?? [], isTexts) &&
    [value.adjusted, value.unknown, value.dropped].every((changes) => isListOf(changes ?? [], isChange)) &&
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
