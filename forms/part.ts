import { computed } from '../runtime/index';
import { subtree, write } from './node';
import type { Built, Common, FormNode } from './node-types';

/** Gives a node its public face: what every part has, and `extra`. */
export function expose<Extra>(node: FormNode, extra: Extra): Built<Extra> {
  const { path, errors, dirty, touched, validating } = node;
  const common: Common = {
    path,
    errors,
    warnings: computed(() =>
      node.active() ? (node.options.warnings ?? []).flatMap((warn) => warn(node.value() as never) || []) : [],
    ),
    dirty,
    touched,
    validating,
    valid: computed(() => !node.invalid()),
    markTouched: () => write(() => touch(node)),
    reset: () => write(() => reset(node)),
    async validate() {
      common.markTouched();
      let waiting = flushChecks(node, true);
      for (; waiting; waiting = flushChecks(node, false)) await waiting;
      return !node.invalid.peek();
    },
  };
  const part = { ...common, ...extra };
  node.part = part;
  return { node, part };
}

/**
 * Starts every async check in `node` that lacks an answer, and returns something to wait for if any is running.
 * An edit may come during the wait, so call it until it returns nothing.
 */
export function flushChecks(node: FormNode, retry: boolean): Promise<unknown> | undefined {
  const running = write(() =>
    subtree(node).flatMap((each) => each.pending?.() ?? each.options.awaits?.() ?? each.check?.flush(retry) ?? []),
  );
  return running.length > 0 ? Promise.all(running) : undefined;
}

function touch(node: FormNode): void {
  for (const each of subtree(node)) leave(each);
}

export function leave(node: FormNode): void {
  node.visited.set(true);
  node.settle?.();
  node.options.onLeave?.();
}

function reset(node: FormNode): void {
  // The state goes first, since an array's decides which children there are.
  node.state?.reset();
  node.visited.set(false);
  node.serverErrors.set(undefined);
  node.check?.cancel();
  for (const child of node.everyChild?.() ?? node.children().values()) reset(child);
}
