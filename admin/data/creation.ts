import { editedKeys, pick, type Row } from '../schema';
import type { Model } from './collection';
import { KeyTaken } from './source';
import { saveChanges } from './write';

/**
 * Gives the function that stores one new record. However often it is called after an answer was lost, and whatever has
 * been edited since, there is one record in the end.
 * @param madeKey a key that nobody else has
 */
export function startCreation(model: Model, madeKey: unknown, changedMeanwhile: string): (record: Row) => Promise<Row> {
  const { source } = model;
  /** The fields that any attempt has sent. The rest of a stored record is the server's. */
  const sent = new Set<string>();
  /** An attempt without a key that the server has stored, or may have. */
  let earlier: { record: Row; stored?: Row } | undefined;

  async function amend(stored: Row, record: Row, fields: string[]): Promise<Row> {
    const edited = { ...stored, ...pick(record, fields) };
    if ((await saveChanges(model, stored, edited)).kind !== 'saved') throw new Error(changedMeanwhile);
    return edited;
  }

  async function createNumbered(record: Row): Promise<Row> {
    const attempt = earlier ?? { record };
    const edits = editedKeys(attempt.record, record);
    try {
      // The server knows a request that it has had, and answers with the record that it made.
      attempt.stored ??= await source.create(attempt.record);
    } catch (failure) {
      const outcome = source.outcomeOf?.(failure);
      if (outcome) earlier = outcome === 'open' ? attempt : undefined;
      if (earlier || edits.length === 0) throw failure;
      return createNumbered(record);
    }
    earlier = attempt;
    return amend(attempt.stored, record, edits);
  }

  return async (record) => {
    if (model.keyOf(record) === undefined) return createNumbered(record);
    for (const key in record) if (record[key] !== undefined) sent.add(key);
    try {
      return await source.create(record);
    } catch (failure) {
      const isOurs = failure instanceof KeyTaken && model.keyOf(record) === madeKey;
      const stored = isOurs && (await source.hold(model.keyOf(record)))?.record;
      if (!stored) throw failure;
      return amend(stored, record, [...sent]);
    }
  };
}
