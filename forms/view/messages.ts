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
}

export const VIEW_MESSAGES: ViewMessages = {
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
};
