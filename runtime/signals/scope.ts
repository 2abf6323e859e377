import { holder, reader, within } from './evaluate';
import { trim } from './links';
import { type Cleanup, COMPUTED, type ComputedNode, DISPOSED, OWNS, type Scope } from './nodes';

/** Takes an error or, together with an effect, what that effect returned, which may be a promise. It never throws. */
export type Boundary = (outcome: unknown, effect?: Scope) => void;

/** The context key of a {@link Boundary}. */
export const BOUNDARY = 0;

/** Errors that no boundary took. The scheduler throws them to the writer once every effect has run. */
export const uncaught: unknown[] = [];

/** Makes a scope that looks up context through `parent` but is not ended by it. */
export function createNode(parent: Scope | undefined, flags: number, fn?: () => unknown): Scope {
  // The fields shared with a computed sit at the same offsets, so one load serves both.
  return {
    flags,
    parent,
    lastChild: undefined,
    prev: undefined,
    next: undefined,
    deps: undefined,
    cursor: undefined,
    run: 0,
    fn,
    cleanups: undefined,
    context: undefined,
  };
}

/** Makes a scope that ends with `parent`; at once, if that has already ended. */
export function createChild(parent: Scope | undefined, flags: number, fn?: () => unknown): Scope {
  const scope = createNode(parent, flags, fn);
  if (parent === undefined) return scope;
  if (parent.flags & DISPOSED) dispose(scope);
  else {
    scope.prev = parent.lastChild;
    if (scope.prev !== undefined) scope.prev.next = scope;
    parent.lastChild = scope;
  }
  return scope;
}

/** The scope in which to look up context. */
export function nearestScope(): Scope | undefined {
  const node = reader ?? holder;
  return node !== undefined && node.flags & COMPUTED ? (node as ComputedNode).owner : (node as Scope | undefined);
}

/** The scope that owns what is made now. A computed gets one only here, so that its owner does not keep it alive. */
export function owningScope(): Scope | undefined {
  const node = reader ?? holder;
  if (node === undefined || !(node.flags & COMPUTED)) return node as Scope | undefined;
  if (!(node.flags & OWNS)) {
    const { fn, owner } = node as ComputedNode;
    const scope = createChild(owner, 0);
    node.flags |= OWNS;
    (node as ComputedNode).owner = scope;
    node.fn = () => {
      clear(scope);
      return fn();
    };
  }
  return (node as ComputedNode).owner;
}

export function addCleanup(scope: Scope, cleanup: Cleanup): void {
  if (scope.flags & DISPOSED) within(undefined, cleanup);
  else if (scope.cleanups) scope.cleanups.push(cleanup);
  else scope.cleanups = [cleanup];
}

/** Ends all that a scope made: children, then cleanups, each newest first. One that throws stops no other. */
export function clear(scope: Scope): void {
  while (scope.lastChild !== undefined) dispose(scope.lastChild);
  while (scope.cleanups?.length) cleanUp(scope, scope.cleanups.pop() as Cleanup);
}

function cleanUp(scope: Scope, cleanup: Cleanup): void {
  try {
    within(undefined, cleanup);
  } catch (error) {
    report(scope, error);
  }
}

export function dispose(scope: Scope): void {
  if (scope.flags & DISPOSED) return;
  scope.cursor = undefined;
  trim(scope);
  scope.flags = DISPOSED;
  const { parent, prev, next } = scope;
  if (prev !== undefined) prev.next = next;
  if (next !== undefined) next.prev = prev;
  else if (parent?.lastChild === scope) parent.lastChild = prev;
  scope.fn = scope.prev = scope.next = undefined;
  clear(scope);
}

/** The nearest error boundary that is still alive. */
export function boundaryOf(scope: Scope | undefined): Boundary | undefined {
  while (scope !== undefined && (scope.flags & DISPOSED || !scope.context?.has(BOUNDARY))) scope = scope.parent;
  return scope?.context?.get(BOUNDARY) as Boundary | undefined;
}

/** Gives an error to the nearest boundary, or else keeps it for the writer. */
export function report(scope: Scope | undefined, error: unknown): void {
  const boundary = boundaryOf(scope);
  if (boundary) boundary(error);
  else uncaught.push(error);
}
