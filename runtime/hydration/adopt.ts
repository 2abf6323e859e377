import { onMount } from '../ownership/on-mount';
import { CONTROL, STATE_PROP, toAttribute } from '../view/attributes';
import { createDOMAdapter } from '../view/dom-adapter';
import { childrenOf, Draft } from './draft';
import { elementsIn, pair } from './pair';
import { noteTyped } from './typed';

/** Attributes that hold what a person did, or that only the server can know. They stay though the view has none. */
const KEPT_ATTRIBUTE = /^(value|checked|selected|open|action)$/;

const dom = /* @__PURE__ */ createDOMAdapter();

interface Pass {
  typed: ReadonlySet<Element>;
  onMismatch(parent: Node): void;
}

const CREATING: Pass = { typed: /* @__PURE__ */ new Set(), onMismatch() {} };

/** Makes the container hold what `root` does, out of as many of its present nodes as fit. */
export function adopt(root: Draft, container: Element): void {
  const { controls, restore } = noteTyped(container);
  let mismatch: Node | undefined;
  root.dom = container;
  adoptChildren(root, container, {
    typed: controls,
    onMismatch(parent) {
      mismatch ??= parent;
    },
  });
  restore();
  if (__DEV__ && mismatch) console.warn("hydrate(): the server's HTML was not what the view shows, first in", mismatch);
}

/** A draft's DOM node. One that was outside the page at hydration, as in a portal, gets it now. */
export function materialize(draft: Draft): Node {
  if (draft.dom) return draft.dom;
  const parent = draft.parentNode as Draft | undefined;
  if (parent && !parent.dom) materialize(parent);
  return draft.dom ?? create(draft);
}

function create(draft: Draft): Node {
  const { tag, text, madeFor } = draft;
  if (text !== undefined) draft.dom = dom.createText(text);
  else if (tag) {
    const parent = madeFor instanceof Draft ? madeFor.dom : madeFor;
    adoptElement(draft, dom.createElement(tag, parent ?? document) as Element, CREATING);
  } else {
    draft.dom = dom.createFragment();
    adoptChildren(draft, draft.dom as DocumentFragment, CREATING);
  }
  return draft.dom as Node;
}

function adoptElement(draft: Draft, element: Element, pass: Pass): void {
  const props = new Map(Object.entries(draft.props ?? {}));
  const isTyped = pass.typed.has(element);
  const names = new Set(Array.from(props.keys(), (name) => name.toLowerCase()));
  draft.dom = element;
  for (const name of element.getAttributeNames()) {
    // A content security policy may have blocked a style's text, though never the same declarations made by script.
    if (name === 'style' || !(names.has(name.toLowerCase()) || KEPT_ATTRIBUTE.test(name)))
      element.removeAttribute(name);
  }
  for (const [name, value] of props) {
    if (name === 'value' || (name === 'checked' && isTyped)) continue;
    // Setting the same `src` again would reload a frame or a video.
    const isAttribute = name !== 'style' && !STATE_PROP.test(name) && !name.startsWith('prop:');
    if (!isAttribute || element.getAttribute(name) !== toAttribute(name, value))
      dom.setProp(element, name, value, undefined);
  }
  for (const [type, listener] of draft.listeners ?? []) element.addEventListener(type, listener);
  // Editable content has no default to compare with, so a difference from the view is taken for typing.
  const isEdited =
    pass !== CREATING && (element as HTMLElement).isContentEditable && element.textContent !== draft.textContent;
  if (isEdited) onMount(() => element.dispatchEvent(new Event('input', { bubbles: true })));
  // The parser has made plain text of these two's content.
  else if (pass === CREATING || !(draft.tag === 'noscript' || (draft.tag === 'textarea' && !draft.firstChild))) {
    adoptChildren(draft, element, draft.tag === 'textarea' ? CREATING : pass);
  }
  const holdsEntry = isTyped && CONTROL.test(element.localName);
  if (props.has('value') && !holdsEntry) dom.setProp(element, 'value', props.get('value'), undefined);
}

function isFromView(element: Element): boolean {
  return element.localName !== 'script' && !element.hasAttribute('data-hv-announcer');
}

function adoptChildren(parent: Draft, into: ParentNode, pass: Pass): void {
  const drafts = childrenOf(parent);
  // The parser puts a body around rows that have none.
  if (parent.tag === 'table' && drafts.some(({ tag }) => tag === 'tr') && !drafts.some(({ tag }) => tag === 'tbody')) {
    for (const body of into.querySelectorAll(':scope > tbody')) body.replaceWith(...body.childNodes);
  }
  for (const child of elementsIn(into)) if (child.hasAttribute('data-hv-client-only')) dom.remove(child);
  const elements = elementsIn(into).filter(isFromView);
  const wanted = drafts.filter(({ tag, isNew }) => tag && !isNew);
  const paired = pair(wanted, elements);
  const used = new Set<Node | undefined>(paired);
  if (wanted.length !== elements.length || paired.includes(undefined)) pass.onMismatch(into);
  for (const element of elements) if (!used.has(element)) dom.remove(element);
  wanted.forEach((draft, i) => {
    if (paired[i]) adoptElement(draft, paired[i], pass);
  });

  let cursor: Node | null = into.firstChild;
  /** Moves the cursor up to the next element of the view's, or past the last, taking out what no draft has claimed. */
  const sweep = (): void => {
    while (cursor && !used.has(cursor)) {
      const passed: Node = cursor;
      cursor = cursor.nextSibling;
      if (passed instanceof Element) continue;
      if (passed instanceof Text && passed.data.trim()) pass.onMismatch(into);
      into.removeChild(passed);
    }
  };
  for (const draft of drafts) {
    if (draft.text && !draft.isNew && cursor instanceof Text) claimText(draft, draft.text, cursor, pass);
    const node = draft.dom ?? create(draft);
    if (used.has(node)) sweep();
    if (node === cursor) cursor = node.nextSibling;
    else if (cursor && used.has(node)) dom.moveBefore(node, cursor);
    else into.insertBefore(node, cursor);
  }
  sweep();
}

/** Neighbouring texts arrive as one node, which is split up again. */
function claimText(draft: Draft, text: string, node: Text, pass: Pass): void {
  if (!node.data.startsWith(text)) {
    pass.onMismatch(node.parentNode as Node);
    node.data = text;
  } else if (node.length > text.length) node.splitText(text.length);
  draft.dom = node;
}
