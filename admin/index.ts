export { type ExportOptions, exportCsv } from './csv/export';
export { type ImportOptions, type ImportResult, importCsv } from './csv/import';
export type { CsvError } from './csv/problems';
