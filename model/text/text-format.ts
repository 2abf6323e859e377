/**
 * The value that some text stands for, or why it stands for none. `settled` is what to show in place of the text once
 * the person has left it, where that would mislead.
 */
export type Parsed<T> = { value: T; settled?: string } | { error: string };

/** How a kind of value is read from a control's text and shown as text. Spread it into a field's definition. */
export interface TextFormat<T> {
  /** @param previous the value that is being edited, which has what the text leaves unsaid */
  parse(text: string, control?: { type: string }, previous?: T): Parsed<T>;
  format(value: T): string;
}
