import { provide } from '../ownership/context';
import { createScope } from '../ownership/owner';
import { computed } from '../signals/computed';
import { untrack } from '../signals/evaluate';
import { toValue } from '../signals/live';
import type { Live } from '../signals/types';
import { type View, ViewNode } from '../view/description';
import { isLazy } from '../view/lazy-props';
import { followPromise } from './await-signal';
import { SuspenseContext } from './suspending';

type Slot<T> = Exclude<View, () => View> | ((value: T) => View);

export interface AwaitProps<T> {
  promise: Live<T | PromiseLike<T>>;
  /** Without it, the nearest `Suspense` waits. */
  pending?: View;
  then?: Slot<NoInfer<T>>;
  /** Without it, a rejection goes to the nearest error boundary. */
  catch?: Slot<Error>;
  /** The same as `then`, or a `<template slot>` for each of the three. */
  children?: Slot<NoInfer<T>>;
}

/**
 * Shows one of three views, by the state of a promise. When `promise` changes it starts over, and the old one's
 * answer is ignored.
 * @example <Await promise={user} pending="Loading…" catch={String}>{(user) => user.name}</Await>
 */
export function Await<T>(props: AwaitProps<T>): View {
  const slots = computed(() => slotsOf(props.children));
  const slot = (name: 'pending' | 'then' | 'catch'): unknown => props[name] ?? slots().get(name);
  const answer = createScope(() => {
    if (slot('pending') !== undefined) provide(SuspenseContext, undefined);
    // A compiled prop is a getter, which is read anew when what it reads changes.
    return followPromise<T>(isLazy(props, 'promise') ? () => toValue(props.promise) : props.promise);
  });
  return () => {
    const now = answer.status();
    if (now.state === 'loading') return slot('pending') as View;
    if (now.state === 'ready') return show(slot('then'), now.value);
    if (slot('catch') === undefined) throw now.error;
    return show(slot('catch'), now.error);
  };
}

function show(slot: unknown, value: unknown): View {
  if (typeof slot !== 'function' || 'peek' in slot) return slot as View;
  // One that names no parameter is a live view.
  return slot.length > 0 ? untrack(() => slot(value)) : () => slot(value);
}

function slotsOf(children: unknown): Map<unknown, unknown> {
  const templates = [children].flat().filter((child) => child instanceof ViewNode && child.type === 'template');
  if (templates.length === 0) return new Map([['then', children]]);
  return new Map((templates as ViewNode[]).map(({ props }) => [props.slot, contentOf(props.children)]));
}

/** The spaces around a slot's function are not content. */
function contentOf(children: unknown): unknown {
  const solid = [children].flat().filter((child) => typeof child !== 'string' || child.trim());
  return solid.length === 1 && typeof solid[0] === 'function' ? solid[0] : (children ?? null);
}
