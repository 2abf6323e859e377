import { batch, computed, signal, untrack } from '../runtime/index';
import { deepEqual } from '../runtime/internal';
import { anyOf } from './any-of';
import { createAsyncCheck } from './async-check';
import { toFindings } from './findings';
import type { FormNode, NodeKind, NodeOptions } from './node-types';
import { toValidators } from './standard-validators';

/** Runs a change to a form as one update, without subscribing the caller to what it reads. */
export function write<T>(change: () => T): T {
  return batch(() => untrack(change));
}

/** Derives a node's state. Nothing is computed until it is read, and a value is read only if it has validators. */
export function createNode(parent: FormNode | undefined, options: NodeOptions, kind: NodeKind): FormNode {
  const [validators, asyncValidators] = toValidators(options);
  const { skip } = options;
  const keys = computed(() => new Map([...kind.children()].map(([key, child]) => [child, key])));
  const isCheckable = (): boolean => node.active() && !kind.unreadable?.();
  const syncFindings = computed(() => {
    if (!validators.length || !isCheckable()) return undefined;
    return toFindings(
      node,
      validators.map((validator) => validator(kind.value() as never)),
    );
  });

  /** A flag that `own` decides, or that is left to the children when it gives `undefined`. */
  function flag(own: () => boolean | undefined, name: 'dirty' | 'touched' | 'validating' | 'invalid') {
    const inside = computed(() => anyOf([...kind.children().values()].map((child) => child[name])));
    return computed(() => own() ?? (kind.children().size > 0 && inside()()));
  }

  const node: FormNode = {
    ...kind,
    parent,
    options,
    visited: signal(false),
    serverErrors: signal(),
    active: computed(
      () => (!parent || (parent.active() && parent.keyOf(node) !== undefined)) && !skip?.(kind.value() as never),
    ),
    findings: () => syncFindings() ?? (node.active() ? node.check?.findings() : undefined),
    keyOf: (child) => keys().get(child),
    path: computed(() => [parent?.path(), parent?.keyOf(node)].filter(Boolean).join('.')),
    errors: computed(() => collectErrors(node), { equals: deepEqual }),
    dirty: flag(() => kind.differs?.() ?? (options.isAdded?.() || undefined), 'dirty'),
    touched: flag(() => node.visited() || undefined, 'touched'),
    validating: flag(
      () => Boolean(kind.pending?.() ?? options.awaits?.()) || node.check?.pending() || undefined,
      'validating',
    ),
    invalid: flag(() => node.errors().length > 0 || undefined, 'invalid'),
  };
  if (asyncValidators.length) {
    node.check = createAsyncCheck(node, asyncValidators, options.debounce, () => isCheckable() && !syncFindings());
  }
  return node;
}

function collectErrors(node: FormNode): string[] {
  if (node.pending?.() || node.options.isExcused?.()) return [];
  const unreadable = node.unreadable?.();
  if (unreadable) return [unreadable];
  const messages: string[] = [];
  for (let judge: FormNode | undefined = node; judge; judge = judge.parent) {
    messages.push(...(judge.findings()?.get(node) ?? []));
  }
  return [...new Set(messages.concat(node.serverErrors() ?? []))];
}

/** Drops what was said about the old value of `node` and of all that holds it. After an edit, asks again. */
export function announceChange(node: FormNode | undefined, edited: boolean): void {
  for (; node; node = node.parent) {
    node.serverErrors.set(undefined);
    if (edited) node.check?.schedule();
    else node.check?.cancel();
  }
}

/** `node` and everything in it, each before its children. */
export function subtree(node: FormNode): FormNode[] {
  return [node, ...[...node.children().values()].flatMap(subtree)];
}

/** Abandons the async checks in `node`. */
export function cancelChecks(node: FormNode): void {
  for (const each of subtree(node)) each.check?.cancel();
}
