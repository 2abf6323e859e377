import { count, records } from '../texts';

const rows = (number: number): string => `${count(number)} ${number === 1 ? 'row' : 'rows'}`;

/** The import screen's words, which load with it. */
export const IMPORT_TEXTS = {
  importTitle: (label: string): string => `Import into ${label}`,
  file: 'CSV file',
  fileHint: (limit: string): string =>
    `Up to ${limit}, as any spreadsheet saves it. Nothing is stored until you confirm.`,
  fileFacts: (number: number, encoding: string): string => `${rows(number)}, read as ${encoding}`,
  mapping: 'Columns',
  noColumn: 'No column',
  importOptions: 'Options',
  fileLocale: 'Numbers and dates',
  detect: 'As the file shows',
  checking: 'Checking…',
  preview: 'Preview',
  problems: (number: number): string => `${count(number)} ${number === 1 ? 'problem' : 'problems'}`,
  firstProblems: (number: number): string => `The first ${number} are shown.`,
  line: 'Line',
  column: 'Column',
  problem: 'Problem',
  repeatedKey: (line: number): string => `Line ${line} has the same key.`,
  valueRequired: 'A value is required.',
  clashes: 'It clashes with a record that exists.',
  wouldDropFiles: 'This would remove a stored file. Make that change in the record’s form.',
  existing: 'Records that exist already',
  skipExisting: 'Leave them as they are',
  updateExisting: 'Update them from the file',
  importRows: (number: number): string => `Import ${rows(number)}`,
  importing: (done: number, total: number): string => `Importing: ${count(done)} of ${count(total)}`,
  stop: 'Stop',
  importUnfinished: 'The import has not finished. Leave, and stop it?',
  imported: ({ created, updated, skipped, left }: Record<'created' | 'updated' | 'skipped' | 'left', number>): string =>
    [
      `${records(created)} added`,
      updated && `${count(updated)} updated`,
      skipped && `${count(skipped)} there already`,
      left && `${count(left)} not imported`,
    ]
      .filter(Boolean)
      .join(', '),
};
