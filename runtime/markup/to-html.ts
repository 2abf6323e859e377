import { HaversackError } from '../error';
import type { Declarations } from '../view/adapter';
import { picks, STATE_PROP, toAttribute } from '../view/attributes';
import type { MemoryNode } from '../view/memory-adapter';
import { escapeStyleSheet, toStyleText } from './css';

const VOID = /* @__PURE__ */ new Set('area base br col embed hr img input link meta source track wbr'.split(' '));
const TAG_NAME = /^[a-z][\w.:\u0080-\uffff-]*$/i;
const ATTRIBUTE_NAME = /^[a-z_:@][\w.:@\u0080-\uffff-]*$/i;
const SPECIAL = /[&<>"\r]/;
// The parser would turn a bare carriage return into a line feed.
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', '\r': '&#13;' };

/** Makes text safe as content and inside a double-quoted attribute. */
export function escapeHtml(text: string): string {
  return SPECIAL.test(text) ? text.replace(/[&<>"\r]/g, (special) => ENTITIES[special] as string) : text;
}

/** The HTML of a node's children. `chosen` is the value of the select that they are in. */
export function toHtml(parent: MemoryNode, chosen?: unknown): string {
  let html = '';
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    html += node.tag === undefined ? escapeHtml(node.text ?? '') : elementToHtml(node, node.tag, chosen);
  }
  return html;
}

function elementToHtml(element: MemoryNode, tag: string, chosen: unknown): string {
  assertName(TAG_NAME, tag);
  const { props } = element;
  const isPicked = tag === 'option' && chosen !== undefined;
  let start = `<${tag}`;
  if (props) {
    for (const [name, value] of props) {
      if (name === 'value' ? tag === 'textarea' || tag === 'select' : name === 'selected' && isPicked) continue;
      start += attributeToHtml(name, value);
    }
  }
  if (isPicked && picks(chosen, String(props?.get('value') ?? element.textContent.trim().replace(/\s+/g, ' ')))) {
    start += ' selected=""';
  }
  if (VOID.has(tag)) return `${start}>`;
  return `${start}>${contentToHtml(element, tag, chosen)}</${tag}>`;
}

function contentToHtml(element: MemoryNode, tag: string, chosen: unknown): string {
  if (tag === 'style') return escapeStyleSheet(element.textContent);
  if (tag === 'select') return toHtml(element, element.props?.get('value'));
  if (tag !== 'textarea' && tag !== 'pre') return toHtml(element, chosen);
  const value = tag === 'textarea' ? element.props?.get('value') : undefined;
  const html = value === undefined ? toHtml(element) : escapeHtml(String(value));
  // The parser drops a line break at the start of these two.
  return html[0] === '\n' ? `\n${html}` : html;
}

function attributeToHtml(name: string, value: unknown): string {
  if (name === 'class') return ` class="${escapeHtml(value as string)}"`;
  if (name === 'indeterminate' || name.startsWith('prop:')) return '';
  assertName(ATTRIBUTE_NAME, name);
  const text =
    name === 'style' && typeof value === 'object'
      ? toStyleText(value as Declarations) || null
      : toAttribute(name, STATE_PROP.test(name) ? Boolean(value) : value);
  return text === null ? '' : ` ${name}="${escapeHtml(text)}"`;
}

function assertName(pattern: RegExp, name: string): void {
  if (pattern.test(name)) return;
  throw new HaversackError('view/unsafe', `${JSON.stringify(name)} cannot be the name of a tag or an attribute.`);
}
