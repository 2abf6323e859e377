import type { Adapter, Hooks } from '../view/adapter';
import { Block, type Props, type View, ViewNode } from '../view/description';
import { createDOMAdapter } from '../view/dom-adapter';
import { place } from '../view/parts';
import { bindContent, bindProps } from '../view/props';
import { render, renderLive } from '../view/render';

/**
 * The static structure of some JSX. A number is the index of a hole: in `hole` for an element's other props, and
 * among the children for a view.
 */
export type Shape = [tag: string, attributes: Props, hole: number | null, ...children: (Shape | string | number)[]];

/** What to do to a clone of one element. */
interface Step {
  hole: number | null;
  /** For its children, up to the last that needs anything: a hole, a step, or nothing for one that is finished. */
  children: (Step | number | undefined)[];
}

/** Binds a clone's props. Its listeners are switched off and collected with it, which is cheaper than removing each. */
const forClones: Adapter<Node> = /* @__PURE__ */ Object.assign(/* @__PURE__ */ createDOMAdapter(), {
  listen(element: Node, type: string, handler: (event: unknown) => void) {
    const listener = { handleEvent: handler };
    element.addEventListener(type, listener);
    return () => {
      listener.handleEvent = ignore;
    };
  },
});

function ignore(): void {}

/** Makes the function that describes a template with its holes filled. The DOM gets a clone; other hosts, elements. */
export function $template(shape: Shape): (...holes: unknown[]) => Block {
  /** By the namespace of the place where it stands. */
  const originals = new Map<string | null | undefined, Node>();
  let plan: Step | undefined;

  function clone(parent: Element): Node {
    const namespace = parent.localName === 'foreignObject' ? null : parent.namespaceURI;
    let original = originals.get(namespace);
    if (!original) {
      original = createOriginal(forClones, shape, parent);
      originals.set(namespace, original);
    }
    return original.cloneNode(true);
  }

  return (...holes) =>
    new Block(<N extends object>(adapter: Adapter<N> & Hooks<N>, parent: N, before?: N) => {
      const host = adapter.expose?.(parent);
      if (!host || !(host instanceof Node)) return render(adapter, describe(shape, holes), parent, before);
      const element = clone(host as Element);
      plan ??= toStep(shape) ?? { hole: null, children: [] };
      fill(adapter as unknown as Adapter<Node>, element, plan, holes);
      return place(adapter, element as N, parent, before);
    });
}

function describe([tag, attributes, hole, ...children]: Shape, holes: unknown[]): ViewNode {
  const views = children.map((child) =>
    typeof child === 'string' ? child : typeof child === 'number' ? holes[child] : describe(child, holes),
  );
  return new ViewNode(tag, { ...attributes, ...(hole === null ? undefined : (holes[hole] as Props)), children: views });
}

/** Built by the adapter and not parsed, so the tree is just as written and no content security policy objects. */
function createOriginal(adapter: Adapter<Node>, [tag, attributes, , ...children]: Shape, parent: Node): Node {
  const element = adapter.createElement(tag, parent);
  bindProps(adapter, element, attributes);
  for (const child of children) {
    // A hole is an empty text, since cloning one is cheaper than making it.
    const isShape = typeof child === 'object';
    adapter.append(
      element,
      isShape ? createOriginal(adapter, child, element) : adapter.createText(typeof child === 'string' ? child : ''),
    );
  }
  return element;
}

function toStep([, , hole, ...shapes]: Shape): Step | undefined {
  const children = shapes.map((child) =>
    typeof child === 'number' ? child : typeof child === 'string' ? undefined : toStep(child),
  );
  while (children.length > 0 && children.at(-1) === undefined) children.pop();
  return hole === null && children.length === 0 ? undefined : { hole, children };
}

function fill(adapter: Adapter<Node>, element: Node, { hole, children }: Step, holes: unknown[]): void {
  const props = hole === null ? undefined : (holes[hole] as Props);
  if (props) bindProps(forClones, element, props);
  let node: Node | undefined;
  for (const child of children) {
    node = (node ? node.nextSibling : element.firstChild) as Node;
    if (typeof child === 'number') fillHole(adapter, holes[child] as View, element, node);
    else if (child) fill(adapter, node, child, holes);
  }
  if (props) bindContent(adapter, element, props);
}

function fillHole(adapter: Adapter<Node>, view: View, parent: Node, text: Node): void {
  if (typeof view === 'function') renderLive(adapter, view, parent, text);
  else if (typeof view === 'string' || typeof view === 'number') adapter.setText(text, String(view));
  else render(adapter, view, parent, text);
}
