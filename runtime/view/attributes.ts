// How props become attributes, for the DOM and for HTML text alike.

/** State that an attribute only gives a first value to. */
export const STATE_PROP = /^(checked|selected|indeterminate|muted)$/;
/** Elements whose `value` is such state too. */
export const CONTROL = /^(input|textarea|select)$/;
/** Attributes in which false is written out, since leaving them off means something else. */
const SPELLED_BOOLEAN = /^(aria-|data-|(draggable|spellcheck|contenteditable)$)/i;

/** An attribute's text, or `null` to leave it off. */
export function toAttribute(name: string, value: unknown): string | null {
  if (typeof value === 'boolean' && !SPELLED_BOOLEAN.test(name)) return value ? '' : null;
  return value === null || value === undefined ? null : String(value);
}

/** Whether a select's `value`, which may be a list, picks the option with this value. */
export function picks(value: unknown, option: string): boolean {
  return [value].flat().some((each) => String(each ?? '') === option);
}
