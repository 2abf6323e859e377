import { HaversackError } from '../error';
import type { Scope } from '../signals/nodes';
import { nearestScope, owningScope } from '../signals/scope';
import { findAmbientOwner } from './ambient';

/** A key for a value that is handed down the ownership tree. */
export interface Context<T> {
  /** Holds the fallback, if one was given. */
  readonly fallback: readonly [T?];
}

/**
 * Makes a context. `inject` gives `fallback` where nothing was provided; with no fallback, it throws there.
 * @example const Theme = createContext<'light' | 'dark'>('light');
 */
export function createContext<T>(...fallback: [fallback?: T]): Context<T> {
  return { fallback };
}

/** Gives `context` a value for the current owner and everything under it, including what is made later. */
export function provide<T>(context: Context<T>, value: NoInfer<T>): void {
  const scope = owningScope();
  if (!scope) {
    throw new HaversackError('context/no-owner', 'provide() needs an owner. Call it in a component or createRoot().');
  }
  scope.context ??= new Map();
  scope.context.set(context, value);
}

/** The value that the nearest owner provided, or the context's fallback. */
export function inject<T>(context: Context<T>): T {
  const scope = providerOf(context, nearestScope()) ?? providerOf(context, findAmbientOwner?.());
  if (scope) return scope.context?.get(context) as T;
  if (context.fallback.length > 0) return context.fallback[0] as T;
  throw new HaversackError('context/missing', 'inject() found no value. Call provide() above it, or give a fallback.');
}

function providerOf(key: unknown, scope: Scope | undefined): Scope | undefined {
  while (scope && !scope.context?.has(key)) scope = scope.parent;
  return scope;
}
