// What a list's first screen does not need. It is one chunk, which `loadLater` fetches.

export { toCsv } from './data/export';
export { FilterPanel } from './list/filter-panel';
export { ColumnPanel, ViewPanel } from './list/panels';
export { RecordCreate } from './record/create';
export { RecordEdit } from './record/edit';
export { RecordView } from './record/view';
export { Help } from './shell/help';
export { SyncScreen } from './sync/screen';
