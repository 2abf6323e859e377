import type { Capability } from '../ownership/capability';
import { type View, ViewNode } from './description';

/**
 * Provides a capability for one view, including the children that it makes later.
 * @example withCapability(Logger, quietLogger, <Preview />)
 */
export function withCapability<T>(capability: Capability<T>, implementation: NoInfer<T>, view: View): ViewNode {
  return new ViewNode(() => {
    capability.provide(implementation);
    return view;
  }, {});
}
