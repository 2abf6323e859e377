import type { Row } from '../schema';
import type { Model } from './collection';

/** Few enough that the address stays short. */
const KEYS_IN_A_REQUEST = 50;
const PAGE_SIZE = 100;

/**
 * Finds the records that cannot be deleted, each with a collection that refers to it. It sees only what this user may
 * read, so the server may yet refuse others.
 */
export async function findReferred(model: Model, records: Row[]): Promise<Map<Row, Model>> {
  const byKey = new Map(records.map((record) => [String(model.keyOf(record)), record]));
  const referred = new Map<Row, Model>();

  async function search(from: Model, field: string, keys: string[]): Promise<void> {
    const query = { search: '', sort: [], filters: { [field]: keys }, page: 1, pageSize: PAGE_SIZE };
    const { items, total } = await from.source.find(query);
    const isGoing = (key: string): boolean => from.leaving().has(key) || (from === model && byKey.has(key));
    const held = items.filter((item) => !isGoing(String(from.keyOf(item)))).flatMap((item) => from.read(item, field));
    const named = new Set(held.flatMap((each) => (each instanceof Set ? [...each] : each)).map(String));
    const rest = keys.filter((key) => !named.has(key));
    for (const key of keys) if (named.has(key)) referred.set(byKey.get(key) as Row, from);
    if (total > items.length && rest.length > 0 && rest.length < keys.length) await search(from, field, rest);
  }

  for (const { from, field } of model.relations?.restrictions() ?? []) {
    const keys = [...byKey].flatMap(([key, record]) => (referred.has(record) ? [] : key));
    for (let start = 0; start < keys.length; start += KEYS_IN_A_REQUEST)
      await search(from, field, keys.slice(start, start + KEYS_IN_A_REQUEST)).catch(() => {});
  }
  return referred;
}
