export { Admin, type AdminModelProps, type AdminPage, type AdminProps } from './app';
export { type ExportOptions, exportCsv } from './csv/export';
export { type ImportOptions, type ImportResult, importCsv } from './csv/import';
export type { CsvError } from './csv/problems';
export { type Collection, defineCollection } from './data/collection';
export type { Action, CollectionOptions, Column } from './data/options';
export {
  type Collections,
  defineCollections,
  type ModelSource,
  type ScreenOptions,
  type Screens,
} from './data/screens';
export { CsvImport } from './import/part';
export { RecordList } from './list/list';
export { RecordCreate, type RecordCreateProps } from './record/create';
export { RecordEdit, type RecordEditProps } from './record/edit';
export type { RecordProps } from './record/frame';
export { ReferencePicker, type ReferencePickerProps } from './record/picker';
export { RecordView } from './record/view';
export { AdminProvider, type AdminProviderProps } from './shell/provider';
export type { Place } from './shell/scene';
export { SyncScreen } from './sync/screen';
export { SyncIndicator, type SyncProps } from './sync/status';
export type { AdminTexts } from './texts';
