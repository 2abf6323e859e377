import { createScope, getOwner, type Owner, onCleanup, runWithOwner } from '../ownership/owner';
import { createRealm, joinRealm, realmOwner } from '../ownership/realm';
import { isTracking } from '../signals/reads';
import { type AnyModule, inDependencyOrder, type ModuleContext, type Provided, type WithDependencies } from './module';

/** Gives a behaviour its service. One that takes more than the service comes back as a function of the rest. */
export interface Use<S> {
  <R>(behavior: (service: S) => R): R;
  <A extends unknown[], R>(behavior: (service: S, ...args: A) => R): (...args: A) => R;
}

/** The modules' values by name. Calling it is `use`; with no argument, it returns itself. */
export type Service<Values = unknown> = Values & {
  (): Service<Values>;
  <R>(behavior: (service: Service<Values>) => R): R;
  <A extends unknown[], R>(behavior: (service: Service<Values>, ...args: A) => R): (...args: A) => R;
  readonly use: Use<Service<Values>>;
  /** Ends the service's effects, views and stores, then calls its modules' `destroy` hooks, last made first. */
  readonly dispose: () => void;
};

type Behavior = (service: Service, ...args: unknown[]) => unknown;

/**
 * Makes a service of some modules and all that they depend on. It has its own effects, stores, caches and installed
 * capabilities; the scheduler is shared, so signals work across services.
 * @example const { signal, effect, dispose } = compose(SignalModule, EffectModule);
 */
export function compose<const M extends readonly AnyModule[]>(
  ...modules: M
): Service<Provided<WithDependencies<M[number]>>>;
export function compose(...modules: AnyModule[]): Service {
  const ordered = inDependencyOrder(modules);
  return createRealm((dispose) => {
    const owner = getOwner();
    const context: ModuleContext = { run: (fn) => runInService(owner, fn) };
    const use = (behavior?: Behavior): unknown => (behavior ? apply(behavior, service, context) : service);
    const service = Object.assign((behavior?: Behavior) => use(behavior), { use, dispose }) as unknown as Service;
    for (const module of ordered) {
      const needs = (module.dependencies ?? []).map(({ name }) => [name, Reflect.get(service, name)]);
      module.init?.(context);
      const value = module.create(Object.fromEntries(needs) as never, context);
      onCleanup(() => module.destroy?.(context, value as never));
      // Defined and not assigned, since a function's own `name` and `length` are read-only.
      Object.defineProperty(service, module.name, { value, enumerable: true });
    }
    return service;
  });
}

function apply(behavior: Behavior, service: Service, { run }: ModuleContext): unknown {
  const made = behavior.length > 1 ? (...args: unknown[]) => behavior(service, ...args) : run(() => behavior(service));
  if (typeof made !== 'function' || 'peek' in made) return made;
  // What a behaviour's factory makes is the service's too. A reader keeps its call, which may be that of a getter.
  return new Proxy(made, {
    apply: (factory, self, args) =>
      isTracking() ? Reflect.apply(factory, self, args) : run(() => Reflect.apply(factory, self, args)),
  });
}

function runInService<T>(service: Owner | undefined, fn: (release: () => void) => T): T {
  const inPlace = (): T => fn(() => {});
  if (!getOwner()) return runWithOwner(service, inPlace);
  if (realmOwner() === service) return inPlace();
  // Called from an owner outside the service: whichever of the two ends first ends what is made.
  return createScope((dispose) => {
    joinRealm(service);
    const release = runWithOwner(service, () =>
      createScope((end) => {
        onCleanup(dispose);
        return end;
      }),
    );
    onCleanup(release);
    return fn(dispose);
  });
}
