/** The words that `SchemaForm` adds to those of the schema. */
export interface ViewMessages {
  submit: string;
  next: string;
  back: string;
  /** The first entry of a select, while nothing is chosen. */
  choose: string;
  removeFile: string;
  summary(count: number): string;
  /** For a submit handler that threw. */
  failed(error: unknown): string;
  step(number: number, count: number, title: string): string;
  /** Names a row of a list, counting from 1. */
  row(label: string, number: number): string;
  add(label: string): string;
  remove: string;
  moveUp: string;
  moveDown: string;
  yes?: string;
  no?: string;
  /** Takes back the answer to a question. */
  clear?: string;
  /** For options that are on their way, and for those that did not come. */
  loading?: string;
  notLoaded?: string;
  retry?: string;
  /** The two columns of a record. */
  key?: string;
  value?: string;
  /** Asks which kind of value a union is to hold. */
  kindOf?(label: string): string;
  /** Names one such kind. `name` is a `FieldKind`'s, or `url`. */
  kind?(name: string): string;
}

export type Words = Required<ViewMessages>;

const KINDS: Record<string, string> = {
  text: 'Text',
  url: 'Web address',
  number: 'Number',
  bigint: 'Whole number',
  boolean: 'Yes or no',
  choice: 'From the list',
  file: 'File',
  list: 'List',
  set: 'List',
};

export const VIEW_MESSAGES: Words = {
  submit: 'Save',
  next: 'Next',
  back: 'Back',
  choose: 'Choose…',
  removeFile: 'Remove file',
  summary: (count) => (count === 1 ? 'There is a problem' : `There are ${count} problems`),
  failed: (error) => (error instanceof Error && error.message) || 'It could not be saved. Try again.',
  step: (number, count, title) => `Step ${number} of ${count}: ${title}`,
  row: (label, number) => `${label} ${number}`,
  add: (label) => `Add to ${label}`,
  remove: 'Remove',
  moveUp: 'Move up',
  moveDown: 'Move down',
  yes: 'Yes',
  no: 'No',
  clear: 'Clear',
  loading: 'Loading…',
  notLoaded: 'The options could not be loaded.',
  retry: 'Try again',
  key: 'Name',
  value: 'Value',
  kindOf: (label) => `${label}: kind`,
  kind: (name) => KINDS[name] ?? (/day|date|instant/.test(name) ? 'Date' : 'Other'),
};
