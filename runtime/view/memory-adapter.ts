import type { Adapter } from './adapter';

type Listener = (event: unknown) => void;

/** A node of a view that is shown in memory: an element, a text or, with neither `tag` nor `text`, a fragment. */
export class MemoryNode {
  parentNode: MemoryNode | undefined;
  firstChild: MemoryNode | undefined;
  lastChild: MemoryNode | undefined;
  previousSibling: MemoryNode | undefined;
  nextSibling: MemoryNode | undefined;
  /** An element's props, as the engine last set them. */
  props: Record<string, unknown> | undefined;
  listeners: Set<readonly [type: string, listener: Listener]> | undefined;

  constructor(
    readonly tag?: string,
    public text?: string,
  ) {}

  get childNodes(): MemoryNode[] {
    const nodes: MemoryNode[] = [];
    for (let node = this.firstChild; node; node = node.nextSibling) nodes.push(node);
    return nodes;
  }

  get textContent(): string {
    return this.text ?? this.childNodes.map((node) => node.textContent).join('');
  }

  /** Calls this node's listeners for one type of event. Nothing bubbles. */
  dispatch(type: string, event: unknown = { type, target: this, currentTarget: this }): void {
    for (const [heard, listener] of [...(this.listeners ?? [])]) if (heard === type) listener(event);
  }
}

// An alias, since the bundled types would make a type-only export of the class into a value.
/** A node of a view that is shown in memory. */
export type ShownNode = MemoryNode;

/**
 * Makes an adapter that needs no DOM.
 * @example const { element } = mount(<App />, undefined, { adapter: createMemoryAdapter() });
 */
export function createMemoryAdapter(): Adapter<MemoryNode> {
  return {
    createFragment: () => new MemoryNode(),
    createElement: (tag) => new MemoryNode(tag),
    createText: (text) => new MemoryNode(undefined, text),
    setText(node, text) {
      node.text = text;
    },
    setProp(element, name, value) {
      element.props ??= {};
      if (value === null || value === undefined) delete element.props[name];
      else if (name !== '__proto__') element.props[name] = value;
    },
    listen(element, type, listener) {
      const entry = [type, listener] as const;
      element.listeners ??= new Set();
      element.listeners.add(entry);
      return () => element.listeners?.delete(entry);
    },
    append: insert,
    insertBefore,
    moveBefore: insertBefore,
    remove,
    isNode: (value) => value instanceof MemoryNode,
  };
}

function insertBefore(node: MemoryNode, sibling: MemoryNode): void {
  if (sibling.parentNode) insert(sibling.parentNode, node, sibling);
}

function insert(parent: MemoryNode, node: MemoryNode, before?: MemoryNode): void {
  remove(node);
  node.parentNode = parent;
  join(parent, before ? before.previousSibling : parent.lastChild, node);
  join(parent, node, before);
}

function remove(node: MemoryNode): void {
  if (!node.parentNode) return;
  join(node.parentNode, node.previousSibling, node.nextSibling);
  node.parentNode = node.previousSibling = node.nextSibling = undefined;
}

/** Makes two children neighbours. A missing one stands for that end of the parent. */
function join(parent: MemoryNode, left: MemoryNode | undefined, right: MemoryNode | undefined): void {
  if (left) left.nextSibling = right;
  else parent.firstChild = right;
  if (right) right.previousSibling = left;
  else parent.lastChild = left;
}
