import { end } from '../signals/effect';
import { within } from '../signals/evaluate';
import type { Scope } from '../signals/nodes';
import { addCleanup, createChild, createNode, nearestScope, owningScope } from '../signals/scope';
import { findAmbientOwner } from './ambient';

declare const brand: unique symbol;

/** A node of the ownership tree. Keep one to come back to it with `runWithOwner`. */
export interface Owner {
  readonly [brand]: true;
}

/** The owner of whatever is made now, or `undefined` outside any. */
export function getOwner(): Owner | undefined {
  return currentScope() as Owner | undefined;
}

/**
 * Runs `fn` under `owner`, following none of its reads. Under an owner that has ended, effects do not start and
 * cleanups run at once.
 * @example const owner = getOwner(); await ready; runWithOwner(owner, () => effect(draw));
 */
export function runWithOwner<T>(owner: Owner | undefined, fn: () => T): T {
  return within(owner as Scope | undefined, fn);
}

/** Calls `fn` when the current owner ends or, if that is an effect or a computed, before it runs again. */
export function onCleanup(fn: () => void): void {
  const scope = currentScope();
  if (scope) addCleanup(scope, fn);
}

/**
 * Starts a lifetime that only `dispose` ends. Context and error boundaries around the call still apply inside.
 * @example const stop = createRoot((dispose) => { effect(draw); return dispose; });
 */
export function createRoot<T>(fn: (dispose: () => void) => T): T {
  return start(createNode(nearestScope(), 0), fn);
}

/** Starts a lifetime that ends with the current owner, or earlier through `dispose`. */
export function createScope<T>(fn: (dispose: () => void) => T): T {
  return start(createChild(currentScope(), 0), fn);
}

function currentScope(): Scope | undefined {
  return owningScope() ?? findAmbientOwner?.();
}

function start<T>(scope: Scope, fn: (dispose: () => void) => T): T {
  try {
    return within(scope, () => fn(end.bind(scope)));
  } catch (error) {
    end.call(scope);
    throw error;
  }
}
