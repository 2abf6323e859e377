import { onMount } from '../ownership/on-mount';
import type { Adapter, Declarations, Hooks } from './adapter';
import { CONTROL, picks, STATE_PROP, toAttribute } from './attributes';

const SVG = 'http://www.w3.org/2000/svg';
const MATHML = 'http://www.w3.org/1998/Math/MathML';
const XLINK = 'http://www.w3.org/1999/xlink';

/** The value last given to each select, for options that arrive after it. */
const wanted = /* @__PURE__ */ new WeakMap<Element, unknown>();

/** Makes the adapter that renders to the page's DOM. */
export function createDOMAdapter(): Adapter<Node> {
  const adapter: Adapter<Node> & Hooks<Node> = {
    createFragment: () => document.createDocumentFragment(),
    createElement,
    createText: (text) => document.createTextNode(text),
    setText(node, text) {
      node.nodeValue = text;
    },
    setProp: (element, name, value, previous) => setProp(element as HTMLElement, name, value, previous),
    listen(element, type, handler) {
      element.addEventListener(type, handler);
      return () => element.removeEventListener(type, handler);
    },
    append: (parent, node) => parent.appendChild(node),
    insertBefore: (node, sibling) => sibling.parentNode?.insertBefore(node, sibling),
    moveBefore,
    remove: (node) => node.parentNode?.removeChild(node),
    isNode: (value) => value instanceof Node,
    expose: (node) => node,
  };
  return adapter;
}

function createElement(tag: string, parent: Node): Element {
  const { namespaceURI: outer, localName } = parent as Element;
  const inherited = (outer === SVG && localName !== 'foreignObject') || outer === MATHML ? outer : undefined;
  const namespace = tag === 'svg' ? SVG : tag === 'math' ? MATHML : inherited;
  const element = namespace ? document.createElementNS(namespace, tag) : document.createElement(tag);
  if (tag === 'option') onMount(() => selectIfWanted(element as HTMLOptionElement));
  return element;
}

function selectIfWanted(option: HTMLOptionElement): void {
  const select = option.closest('select');
  if (select && wanted.has(select) && picks(wanted.get(select), option.value)) option.selected = true;
}

function setProp(element: HTMLElement, name: string, value: unknown, previous: unknown): void {
  // Through the prototype, since a form's field that is named "style" hides the property.
  if (name === 'style')
    setStyle(
      Reflect.get(Object.getPrototypeOf(element), name, element),
      value as string | Declarations,
      previous as string | Declarations,
    );
  else if (name === 'value' && CONTROL.test(element.localName)) setValue(element, value);
  else if (STATE_PROP.test(name)) Reflect.set(element, name, Boolean(value));
  else if (name.startsWith('prop:')) Reflect.set(element, name.slice(5), value);
  else {
    const text = toAttribute(name, value);
    if (text === null) element.removeAttribute(name);
    else if (name.startsWith('xlink:')) element.setAttributeNS(XLINK, name, text);
    else element.setAttribute(name, text);
  }
}

function setValue(element: HTMLElement, value: unknown): void {
  const control = element as HTMLInputElement | HTMLSelectElement;
  const text = String(value ?? '');
  if ('options' in control) wanted.set(control, value);
  if ('options' in control && control.multiple) {
    for (const option of control.options) option.selected = picks(value, option.value);
  } else if (control.value !== text && !(text && control.type === 'file')) {
    // Only when it differs: setting the same text would move the caret and end a composition. A file input can only
    // be cleared.
    control.value = text;
  }
}

function setStyle(style: CSSStyleDeclaration, value?: string | Declarations, previous?: string | Declarations): void {
  if (typeof value === 'string' || typeof previous === 'string') style.cssText = typeof value === 'string' ? value : '';
  const before = typeof previous === 'object' && typeof value !== 'string' ? previous : {};
  const after = typeof value === 'object' ? value : {};
  for (const name in before) if (!(name in after)) style.removeProperty(name);
  for (const name in after) if (after[name] !== before[name]) style.setProperty(name, after[name] as string);
}

function moveBefore(node: Node, sibling: Node): void {
  const parent = sibling.parentNode as (ParentNode & { moveBefore?(node: Node, sibling: Node): void }) | null;
  if (parent?.moveBefore && parent.isConnected && node.isConnected) {
    parent.moveBefore(node, sibling);
    return;
  }
  // Without moveBefore, a move is a removal, which drops the focus.
  const focused = (node.getRootNode() as Document).activeElement as HTMLElement | null | undefined;
  parent?.insertBefore(node, sibling);
  if (focused && node.contains(focused)) focused.focus({ preventScroll: true });
}
