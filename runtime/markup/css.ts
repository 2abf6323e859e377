import type { Declarations } from '../view/adapter';

const NAME = /^[\w\u0080-\uffff-]+$/;
/** A string, or an address without quotes. Either may hold what would otherwise end a declaration. */
const LITERAL = /url\(\s*[^\s"'()[\]{}\\*]*\s*\)|url\((?=\s*["'])|"(?:[^"\\\n\r\f]|\\.)*"|'(?:[^'\\\n\r\f]|\\.)*'/gi;
const BREAKS_OUT = /["';{}\\!]|\/\*|url\(/i;

/** The text of a `style` attribute. A value that is not one value is left out, as the DOM would refuse it. */
export function toStyleText(declarations: Declarations): string {
  return Object.entries(declarations)
    .filter(([name, value]) => NAME.test(name) && isOneValue(value))
    .map(([name, value]) => `${name}:${value}`)
    .join(';');
}

function isOneValue(value: string): boolean {
  const rest = value.replace(LITERAL, (literal) => (literal.endsWith('(') ? ' (' : ' '));
  if (BREAKS_OUT.test(rest)) return false;
  const open: string[] = [];
  for (const bracket of rest.match(/[()[\]]/g) ?? []) {
    if (bracket === '(' || bracket === '[') open.push(bracket);
    else if (open.pop() !== (bracket === ')' ? '(' : '[')) return false;
  }
  return open.length === 0;
}

/**
 * The content of a `<style>`. Whether the parser reads that as raw text depends on where the element stands, so
 * whatever could start a tag is written as a CSS escape, which is harmless either way.
 */
export function escapeStyleSheet(text: string): string {
  return text.replace(/<(?=[a-z/!?])/gi, '\\3c ');
}
