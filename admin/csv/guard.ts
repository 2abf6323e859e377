// A spreadsheet takes text that starts with an apostrophe for text. Export puts one before each cell that would
// otherwise be a formula or lose its spaces, and import takes exactly those off again.

const RISKY = /^'*[\s=+\-@＝＋－＠]|\s$|^'+(\d|$)|^'*(\\N|\\.*=(null|\{\})|(grand )?totals?:?)$/is;

/** Starts the row of sums under a table. A record that starts so is guarded. */
export const TOTAL: RegExp = /^(grand )?totals?:?$/i;

/** Stands for `null` in a field where a blank means `undefined`. */
export const NULL = '\\N';
/** Stands for empty text in a field where a blank means something else. */
export const EMPTY = "'";

/** Stands in an object's first column where blanks alone would say that it is absent. The record's own key is `''`. */
export function markObject(key: string, state: 'null' | '{}'): string {
  return `\\${key}=${state}`;
}

export function guard(text: string): string {
  return RISKY.test(text) ? `'${text}` : text;
}

/** A cell's text: as it is if it was guarded, and otherwise without the spaces around it. */
export function unguard(cell: string): string {
  const rest = cell.slice(1);
  // People also type an apostrophe, or write ="007", to keep leading zeros.
  if (cell[0] === "'" && (RISKY.test(rest) || /^(\d|$)/.test(rest))) return rest;
  const text = cell.trim();
  return text[0] === '=' ? (/^="([^"]*)"$/.exec(text)?.[1] ?? text) : text;
}
