import type { Inputs } from './input';
import type { Parser } from './parser';
import type { Start } from './values';
import type { SchemaMessages } from './wording';

/** What all parts of one form share. */
export interface Toolkit {
  parser: Parser;
  inputs: Inputs;
  start: Start;
  locale: string | undefined;
  messages: Partial<SchemaMessages>;
}
