import { getOwn, setOwn } from '../../runtime/internal';
import type { Correction } from '../device/corrections';
import type { LocalEdit } from '../device/edits';
import { toKey } from '../protocol/ids';
import type { Edit, Row } from '../protocol/messages';
import type { Transport } from './transport';

type Address = Pick<LocalEdit, 'collection' | 'key'>;

/**
 * Moves queued edits from the key that the device made up to the one that the server assigned: the record's own, and
 * those that refer to it. A field refers to it if `references` says so or, where the old key is no mere number and so
 * cannot be another collection's, if it is named like `siteId`, `site_id` or `siteIds`.
 */
export function createRekey(
  created: Address,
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

/** The same for an edit that is already on its way, in the transaction that made the record. */
export function rekeyEdit(
  edit: Edit,
  created: Address,
  assigned: string | number,
  keyField: string,
  references: Transport['references'],
): Edit {
  const { collection, version } = edit;
  const rekey = createRekey(created, assigned, references);
  const { key } = rekey({ collection, key: edit.key, version });
  const rewrite = (after: Row): Row => rekey({ collection, key, version, after }).after as Row;
  if (edit.op !== 'update') {
    const record = rewrite(edit.record);
    return { ...edit, key, record: key === edit.key ? record : { ...record, [keyField]: assigned } };
  }
  const changes = edit.changes.map((change) => {
    const [field, ...inner] = change.path as [string, ...string[]];
    const swap = (value: unknown): unknown => getOwn(rewrite({ [field]: value }), field);
    return inner.length > 0 ? change : { ...change, from: swap(change.from), to: swap(change.to) };
  });
  return { ...edit, key, changes };
}
