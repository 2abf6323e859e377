import { deepEqual } from '../../runtime/internal';
import type { Draft } from '../device/draft';
import type { Page, Row } from '../protocol/messages';

/**
 * Plans storing a pulled page together with its cursor. `confirmed` is the collection's records, if this tab has
 * them in memory. Returns false if the page changes nothing.
 */
export function planPage(draft: Draft, name: string, page: Page, confirmed: Map<string, Row> | undefined): boolean {
  const info = draft.collection(name);
  let { records, reset } = page;
  if (confirmed && !info.resync && !(reset && page.more)) {
    // What the device has already, such as its own edits coming back, is not stored twice.
    const keys = new Set(reset ? records.map(([key]) => key) : []);
    const gone = reset ? [...confirmed.keys()].filter((key) => !keys.has(key)) : [];
    records = records.filter(([key, record]) => !deepEqual(confirmed.get(key), record ?? undefined));
    for (const key of gone) records.push([key, null]);
    reset = false;
  }
  if (!reset && records.length === 0 && page.cursor === info.cursor && !info.resync) return false;
  if (reset && info.segments > 0)
    info.resync = { revision: draft.state.revision, segments: info.segments, records: info.records };
  draft.addSegments(name, info.version, records);
  info.cursor = page.cursor;
  if (info.resync && !page.more) {
    draft.dropSegments(name, info.resync.revision, info.resync, false);
    info.resync = undefined;
  }
  return true;
}
