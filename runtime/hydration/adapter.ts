import { createScope } from '../ownership/owner';
import { clientOnly } from '../ownership/server';
import type { Adapter, Hooks } from '../view/adapter';
import { createDOMAdapter } from '../view/dom-adapter';
import { createMemoryAdapter } from '../view/memory-adapter';
import { eachNode } from '../view/parts';
import { adopt, materialize } from './adopt';
import { Draft } from './draft';

type Either = Draft | Node;

export interface Hydration {
  adapter: Adapter<Either> & Hooks<Either>;
  root: Draft;
  /** Pairs the drafts with the container's nodes. From then on the adapter is the DOM's. */
  takeOver(): void;
}

/**
 * The view is first built in memory and only then laid over the page. So the HTML needs no markers, and what the
 * engine makes and drops again on its way, as a boundary or `Suspense` does, never claims a node.
 */
export function createHydration(container: Element): Hydration {
  const dom = createDOMAdapter();
  const root = new Draft();
  const standIns = new Map<Node, Draft>();
  let isDrafting = true;
  let claimedUses = 0;

  function toDraft(node: Either): Draft {
    if (node instanceof Draft) return node;
    if (!standIns.has(node)) standIns.set(node, Object.assign(new Draft(), { dom: node, isNew: true }));
    return standIns.get(node) as Draft;
  }

  const toDom = (node: Either): Node => (node instanceof Draft ? materialize(node) : node);
  const memory = createMemoryAdapter();
  const onTwo =
    (name: 'append' | 'insertBefore' | 'moveBefore') =>
    (a: Either, b: Either): void =>
      isDrafting ? memory[name](toDraft(a), toDraft(b)) : dom[name](toDom(a), toDom(b));

  const adapter: Hydration['adapter'] = {
    createFragment: () => (isDrafting ? new Draft() : dom.createFragment()),
    createElement: (tag, parent) =>
      isDrafting ? Object.assign(new Draft(tag), { madeFor: parent }) : dom.createElement(tag, toDom(parent)),
    createText: (text) => (isDrafting ? new Draft(undefined, text) : dom.createText(text)),
    setText: (node, text) => (isDrafting ? memory.setText(toDraft(node), text) : dom.setText(toDom(node), text)),
    setProp: (node, ...prop) =>
      isDrafting ? memory.setProp(toDraft(node), ...prop) : dom.setProp(toDom(node), ...prop),
    listen(node, type, handler) {
      if (!isDrafting) return dom.listen(toDom(node), type, handler);
      const draft = toDraft(node);
      const forget = memory.listen(draft, type, handler);
      return () => {
        forget();
        draft.dom?.removeEventListener(type, handler);
      };
    },
    append: onTwo('append'),
    insertBefore: onTwo('insertBefore'),
    moveBefore: onTwo('moveBefore'),
    remove: (node) => (isDrafting ? memory.remove(toDraft(node)) : dom.remove(toDom(node))),
    isNode: (value) => value instanceof Node,
    expose: (node) => (isDrafting ? node : toDom(node)),
    runComponent(build) {
      const unclaimed = clientOnly.uses - claimedUses;
      const part = createScope(build);
      // Components inside this one have claimed their own uses.
      if (isDrafting && clientOnly.uses - claimedUses > unclaimed) {
        claimedUses = clientOnly.uses - unclaimed;
        eachNode(part, (node) => Object.assign(toDraft(node), { isNew: true }));
      }
      return part;
    },
  };

  return {
    adapter,
    root,
    takeOver() {
      isDrafting = false;
      standIns.clear();
      adopt(root, container);
    },
  };
}
