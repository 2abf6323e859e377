import { HaversackError } from '../error';

const MARKUP_PROP = /^(prop:)?(innerHTML|outerHTML|srcdoc)$/i;
/** The last four belong to SVG animation, which can set a link's target. */
const URL_PROP = /^(prop:)?((xlink:)?href|src|(form)?action|data|poster|cite|ping|background|to|from|by|values)$/i;

export function assertNotMarkup(name: string): void {
  if (MARKUP_PROP.test(name)) {
    throw new HaversackError('view/unsafe', `"${name}" would turn text into markup. Set it in a ref if you trust it.`);
  }
}

/**
 * Returns the value to set for a prop, or `undefined` in place of a URL that would run code. That is logged and not
 * thrown, so that one bad record does not take down the page that lists it.
 */
export function withoutScriptUrl(name: string, value: unknown): unknown {
  if (!value || value === true || !URL_PROP.test(name)) return value;
  const text = String(value);
  // Browsers skip control characters and spaces before a URL, and tabs and line breaks anywhere in it.
  const urls = text.replace(/[\t\n\r]/g, '').split(name.toLowerCase() === 'values' ? ';' : /^/);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: see above
  if (!urls.some((url) => /^[\x00- ]*(java|vb)script:/i.test(url))) return name.startsWith('prop:') ? value : text;
  console.error(new HaversackError('view/unsafe', `Refused a javascript: URL in "${name}".`));
}
