import { createElement, type ReactElement, type ReactNode, useContext } from 'react';
import { HaversackError } from '../error';
import { type AnyService, ServiceContext } from './context';
import { useOwned } from './use-owned';

export interface SignalProviderProps {
  /** What `compose` returned. */
  svc: AnyService;
  children?: ReactNode;
}

/**
 * Hands a service to the hooks below it, whose stores, caches and capabilities are then that service's.
 * @example <SignalProvider svc={svc}><App /></SignalProvider>
 */
export function SignalProvider({ svc, children }: SignalProviderProps): ReactElement {
  return createElement(ServiceContext.Provider, { value: svc }, children);
}

/**
 * Turns a behaviour into a hook. Each component that calls it gets one instance, made from the first render's
 * arguments and ended when the component unmounts.
 * @example const useCounter = createHook(({ signal }: SignalsSvc) => (initial = 0) => signal(initial));
 */
export function createHook<S, A extends unknown[], R>(behavior: (svc: S) => (...args: A) => R): (...args: A) => R {
  return function useBehavior(...args) {
    const svc = useContext(ServiceContext);
    if (!svc)
      throw new HaversackError('react/no-provider', 'A hook from createHook() needs a <SignalProvider> above it.');
    return useOwned(() => behavior(svc as S)(...args));
  };
}
