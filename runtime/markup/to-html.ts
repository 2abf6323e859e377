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

/** The pieces of markup that go with a name. They are kept, so that a page is mostly made of strings that exist. */
interface Spelling {
  open: string;
  close: string;
}

const ANY = /^/;
const MAX_SPELLINGS = 2000;
const tags = /* @__PURE__ */ new Map<string, Spelling>();
const attributes = /* @__PURE__ */ new Map<string, Spelling>();

function spell(name: string, isTag: boolean): Spelling {
  const known = isTag ? tags : attributes;
  let spelling = known.get(name);
  if (spelling) return spelling;
  if (!(isTag ? TAG_NAME : ATTRIBUTE_NAME).test(name)) {
    throw new HaversackError('view/unsafe', `${JSON.stringify(name)} cannot be the name of a tag or an attribute.`);
  }
  spelling = isTag
    ? { open: `<${name}`, close: VOID.has(name) ? '' : `</${name}>` }
    : { open: ` ${name}="`, close: '' };
  if (known.size < MAX_SPELLINGS) known.set(name, spelling);
  return spelling;
}

/** The HTML of a node's children. `chosen` is the value of the select that they are in. */
export function toHtml(parent: MemoryNode, chosen?: unknown): string {
  let html = '';
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    if (node.tag !== undefined) html += flattened(elementToHtml(node, node.tag, chosen));
    else if (node.text) html += escapeHtml(node.text);
  }
  return html;
}

/**
 * V8 keeps a joined string as a tree of its pieces until it is read. Reading each row now lets its pieces die young,
 * where a whole page of them would be copied by every collection.
 */
function flattened(html: string): string {
  if (html.length > 150 && html.length < 5000) ANY.test(html);
  return html;
}

function elementToHtml(element: MemoryNode, tag: string, chosen: unknown): string {
  const { open, close } = spell(tag, true);
  const { props } = element;
  const isChoice = tag === 'option' && chosen !== undefined;
  let html = open;
  for (const name in props) {
    if (name === 'value' ? tag === 'textarea' || tag === 'select' : name === 'selected' && isChoice) continue;
    const text = name === 'class' ? (props[name] as string) : toAttributeText(name, props[name]);
    if (text !== null) html += `${spell(name, false).open}${escapeHtml(text)}"`;
  }
  if (isChoice && picks(chosen, String(props?.value ?? element.textContent.trim().replace(/\s+/g, ' ')))) {
    html += ' selected=""';
  }
  return close ? `${html}>${contentToHtml(element, tag, chosen)}${close}` : `${html}>`;
}

function contentToHtml(element: MemoryNode, tag: string, chosen: unknown): string {
  if (tag === 'style') return escapeStyleSheet(element.textContent);
  if (tag === 'select') return toHtml(element, element.props?.value);
  if (tag !== 'textarea' && tag !== 'pre') return toHtml(element, chosen);
  const value = tag === 'textarea' ? element.props?.value : undefined;
  const html = value === undefined ? toHtml(element) : escapeHtml(String(value));
  // The parser drops a line break at the start of these two.
  return html[0] === '\n' ? `\n${html}` : html;
}

function toAttributeText(name: string, value: unknown): string | null {
  if (name === 'indeterminate' || name.startsWith('prop:')) return null;
  if (name === 'style' && typeof value === 'object') return toStyleText(value as Declarations) || null;
  return toAttribute(name, STATE_PROP.test(name) ? Boolean(value) : value);
}
