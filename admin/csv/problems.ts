/** Something wrong in a file. */
export interface CsvError {
  /** The line of the file on which the row starts, from 1. A fault of the whole file has line 1. */
  line: number;
  /** The column's header, where the fault is in one. */
  column?: string;
  /** The field's key, with dots between nested ones. */
  field?: string;
  /** The cell's text. */
  value?: string;
  code: string;
  message: string;
}

/** Thrown for a cell or a file that cannot be read, and turned into a {@link CsvError}. It has no stack to pay for. */
export class Unreadable {
  constructor(
    readonly code: string,
    readonly message: string,
    readonly line = 1,
  ) {}
}
