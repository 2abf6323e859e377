import { useContext, useEffect, useInsertionEffect, useReducer, useRef, version } from 'react';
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
  end(): void;
}

const uncommitted = /* @__PURE__ */ new Map<Instance<unknown>, ReturnType<typeof setTimeout>>();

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
    forget(instance);
    committed.current = instance;
    instance.isUnmounted = false;
    return () => endSoon(instance);
  }, [instance]);
  useEffect(() => {
    instance.isUnmounted = false;
    if (instance.hasEnded) renderAgain();
    // Before 19.2, the first of StrictMode's two renders may be dropped with its refs, and a component that
    // unmounts behind a Suspense fallback gets no insertion cleanup. Nor is there an <Activity> to spare.
    const isOld = /^(18|19\.[01])\./.test(version);
    if (isOld) for (const twin of uncommitted.keys()) twin.end();
    return () => {
      if (instance.isUnmounted) instance.end();
      else if (isOld) endSoon(instance);
    };
  }, [instance]);
  return instance.value;
}

function forget(instance: Instance<unknown>): void {
  clearTimeout(uncommitted.get(instance));
  uncommitted.delete(instance);
}

function endSoon(instance: Instance<unknown>): void {
  instance.isUnmounted = true;
  queueMicrotask(() => instance.isUnmounted && instance.end());
}

function start<T>(service: AnyService | undefined, create: () => T, inputs: readonly unknown[]): Instance<T> {
  const make = (dispose: () => void): Instance<T> => {
    const instance: Instance<T> = {
      value: create(),
      inputs,
      hasEnded: false,
      end() {
        forget(instance);
        instance.hasEnded = true;
        dispose();
      },
    };
    // A server never commits.
    if (typeof window === 'undefined') endSoon(instance);
    else uncommitted.set(instance, setTimeout(instance.end, ABANDONED_MS));
    return instance;
  };
  return duringRender(() => runWithOwner(ownerOf(service), () => createScope(make)));
}
