import { getOwn, setOwn } from '../../runtime/internal';
import type { Correction } from '../device/corrections';
import type { LocalEdit } from '../device/entries';
import { toKey } from '../protocol/ids';
import type { Row } from '../protocol/messages';
import type { Transport } from './transport';

/**
 * Moves queued edits from the key that the device made up to the one that the server assigned: the record's own, and
 * those that refer to it. A field refers to it if `references` says so or, where the old key is no mere number and so
 * cannot be another collection's, if it is named like `siteId`, `site_id` or `siteIds`.
 */
export function createRekey(
  created: LocalEdit,
  assigned: string | number,
  references: Transport['references'] = {},
): Correction {
  const swap = (value: unknown): unknown => (toKey(value) === created.key ? assigned : value);
  const isDistinctive = Number.isNaN(Number(created.key));

  function rewrite(collection: string, record: Row | undefined): Row | undefined {
    let result = record;
    for (const [field, value] of Object.entries(record ?? {})) {
      const declared = getOwn(getOwn(references, collection) ?? {}, field);
      const refers = declared ? declared === created.collection : isDistinctive && /.(Id|ID|_id)s?$/.test(field);
      if (!refers || ![value].flat().some((each) => toKey(each) === created.key)) continue;
      result = { ...result };
      setOwn(result, field, Array.isArray(value) ? value.map(swap) : swap(value));
    }
    return result;
  }

  return (edit) => {
    const key = edit.collection === created.collection && edit.key === created.key ? String(assigned) : edit.key;
    const [before, after] = [rewrite(edit.collection, edit.before), rewrite(edit.collection, edit.after)];
    return key === edit.key && before === edit.before && after === edit.after ? edit : { ...edit, key, before, after };
  };
}
