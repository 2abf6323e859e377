import { MemoryNode } from '../view/memory-adapter';

/** A node that the view made before hydration, and the DOM node that it stands for afterwards. */
export class Draft extends MemoryNode {
  dom: Node | undefined;
  /** The parent that it was made for, which tells its namespace even while it is kept aside. */
  madeFor: Draft | Node | undefined;
  /** The server's HTML has nothing for it: its component is client-only, or it is a DOM node that the view was given. */
  isNew: boolean | undefined;
}

export function childrenOf(draft: Draft): Draft[] {
  return draft.childNodes as Draft[];
}
