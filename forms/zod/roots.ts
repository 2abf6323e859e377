import type { Signal } from '../../runtime/index';
import type { FormNode } from '../node-types';
import type { Toolkit } from './toolkit';

export interface Root {
  node: FormNode;
  tools: Toolkit;
  /** The step that is shown. It is the form's, so that a draft can keep it. */
  step: Signal<number>;
}

/** The private side of each schema form, by its `fields`, which a copy of the form object shares. */
export const roots: WeakMap<object, Root> = /* @__PURE__ */ new WeakMap();
