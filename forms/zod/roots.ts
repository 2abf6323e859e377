import type { FormNode } from '../node';

/** The private side of each schema form, by its `fields`, which a copy of the form object shares. */
export const roots: WeakMap<object, FormNode> = /* @__PURE__ */ new WeakMap();
