import { CONTROL } from '../view/attributes';
import { childrenOf, type Draft } from './draft';

/** The facts about an element that pairing goes by. */
interface Look {
  /** Two elements that differ in this are never paired: one field's text must not end up in another. */
  kind: string;
  /** Tells apart siblings of one kind. */
  detail(): string;
}

/** Not `children`, which a form's field of that name hides, as others may hide `remove` or `matches`. */
export function elementsIn(parent: Node): Element[] {
  return [...parent.childNodes].filter((node) => node instanceof Element);
}

function describe(tag: string, prop: (name: string) => unknown, childTags: () => unknown[]): Look {
  const isChoice = /^(radio|checkbox)$/.test(String(prop('type')));
  const identity = CONTROL.test(tag) ? [prop('type'), prop('name'), isChoice ? prop('value') : ''] : [];
  return {
    kind: [tag.toLowerCase(), ...identity].join(' '),
    detail: () => [prop('id'), prop('class'), ...childTags()].join(' ').toLowerCase(),
  };
}

function lookOfDraft(draft: Draft): Look {
  return describe(
    draft.tag as string,
    (name) => draft.props?.[name],
    () => childrenOf(draft).flatMap(({ tag }) => tag ?? []),
  );
}

function lookOfElement(element: Element): Look {
  return describe(
    element.localName,
    (name) => element.getAttribute(name),
    () => elementsIn(element).map((child) => child.localName),
  );
}

/** Finds the server's element for each sibling that the view has made, where there is one. */
export function pair(drafts: Draft[], elements: Element[]): (Element | undefined)[] {
  const [wanted, found] = [drafts.map(lookOfDraft), elements.map(lookOfElement)];
  if (wanted.length === found.length && wanted.every(({ kind }, i) => kind === found[i]?.kind)) return elements;

  const paired = new Array<Element | undefined>(drafts.length);
  const taken = new Set<Element>();
  for (const keyOf of [(look: Look) => `${look.kind}\n${look.detail()}`, (look: Look) => look.kind]) {
    const free = new Map<string, Element[]>();
    for (let i = elements.length - 1; i >= 0; i--) {
      const [element, key] = [elements[i] as Element, keyOf(found[i] as Look)];
      if (!free.has(key)) free.set(key, []);
      if (!taken.has(element)) free.get(key)?.push(element);
    }
    wanted.forEach((look, i) => {
      const element = paired[i] ?? free.get(keyOf(look))?.pop();
      paired[i] = element;
      if (element) taken.add(element);
    });
  }
  return paired;
}
