import { useContext, useEffect, useInsertionEffect, useReducer, useRef } from 'react';
import { createScope, runWithOwner } from '../ownership/owner';
import { type AnyService, ownerOf, ServiceContext } from './context';
import { duringRender } from './rendering';

/** React tells nobody of a render that it throws away. One that has not been committed by now counts as that. */
const ABANDONED_MS = 10_000;

interface Instance<T> {
  value: T;
  inputs: readonly unknown[];
  hasEnded: boolean;
  isUnmounted?: boolean;
  timer?: ReturnType<typeof setTimeout>;
  end(): void;
}

/**
 * Makes something once for a component, such as a form, a resource or a query parameter, under an owner that ends
 * when the component unmounts. It is made anew when one of `inputs` changes.
 * @example const form = useOwned(() => createFormFromSchema(Site, { initial: site }), [site.id]);
 */
export function useOwned<T>(create: () => T, inputs: readonly unknown[] = []): T {
  const service = useContext(ServiceContext);
  const [, renderAgain] = useReducer((count: number) => count + 1, 0);
  const committed = useRef<Instance<T>>(undefined);
  const latest = useRef<Instance<T>>(undefined);
  const wanted = [service, ...inputs];
  const fits = (each?: Instance<T>): boolean =>
    each?.hasEnded === false &&
    each.inputs.length === wanted.length &&
    each.inputs.every((input, i) => Object.is(input, wanted[i]));
  // The committed one first: a transition that is still rendering with other inputs must not displace it.
  const instance = [committed.current, latest.current].find(fits) ?? start(service, create, wanted);
  latest.current = instance;

  // StrictMode and <Activity> end and restart other effects, which would lose what a person has typed. This kind
  // ends only on a real unmount, but may not update state, so the ending itself comes just after.
  useInsertionEffect(() => {
    clearTimeout(instance.timer);
    committed.current = instance;
    instance.isUnmounted = false;
    return () => {
      instance.isUnmounted = true;
      queueMicrotask(() => instance.isUnmounted && instance.end());
    };
  }, [instance]);
  useEffect(() => {
    if (instance.hasEnded) renderAgain();
    return () => {
      if (instance.isUnmounted) instance.end();
    };
  }, [instance]);
  return instance.value;
}

function start<T>(service: AnyService | undefined, create: () => T, inputs: readonly unknown[]): Instance<T> {
  const make = (dispose: () => void): Instance<T> => {
    const instance: Instance<T> = {
      value: create(),
      inputs,
      hasEnded: false,
      end() {
        instance.hasEnded = true;
        dispose();
      },
    };
    // A server never commits.
    if (typeof window === 'undefined') queueMicrotask(instance.end);
    else instance.timer = setTimeout(instance.end, ABANDONED_MS);
    return instance;
  };
  return duringRender(() => runWithOwner(ownerOf(service), () => createScope(make)));
}
