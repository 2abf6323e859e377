import { HaversackError } from '../error';
import type { Scope } from '../signals/nodes';
import { nearestScope, owningScope } from '../signals/scope';
import { inject } from './context';
import { createScope, type Owner, runWithOwner } from './owner';
import { realmOwner } from './realm';
import { clientOnly, createClientOnlyAbort, OnServer } from './server';

export interface DefineCapabilityOptions {
  /** It exists only in a browser. On a server, a component that uses it is left for the browser to mount. */
  clientOnly?: boolean;
}

/** A typed slot for something that code needs and does not make itself, such as a logger or an API client. */
export interface Capability<T> {
  readonly name: string;
  readonly clientOnly: boolean;
  /** The nearest provision above the caller, or else the latest installation. Throws if there is neither. */
  use(): T;
  /** As `use`, but gives `null` where that would throw. */
  tryUse(): T | null;
  /** Provides it for the current owner and all under it, including what is made later. */
  provide(implementation: T): void;
  /** Provides it for `body` and what that makes, and returns its result. */
  provide<R>(implementation: T, body: () => R): R;
  /** Provides it for the whole app, service or request. The disposer removes this very installation. */
  install(implementation: T): () => void;
}

/** A capability and a function that makes it, as `caps` lists them. */
export type CapabilityEntry<T = unknown> = readonly [Capability<T>, () => NoInfer<T>];

/** Functions, so that two installations of one value are told apart, and so that one can be made on first use. */
type Stack<T> = (() => T)[];

/**
 * Declares a capability. `name` is for error messages.
 * @example const Logger = defineCapability<Pick<Console, 'warn'>>('Logger');
 */
export function defineCapability<T>(name: string, options: DefineCapabilityOptions = {}): Capability<T> {
  const onPage: Stack<T> = [];
  if (options.clientOnly) clientOnly.isDefined = true;

  function find(): (() => T) | undefined {
    for (const start of [nearestScope(), realmOwner() as Scope | undefined]) {
      for (let scope = start; scope; scope = scope.parent) {
        const get = (scope.context?.get(capability) as Stack<T> | undefined)?.at(-1);
        if (get) return get;
      }
    }
    return onPage.at(-1);
  }

  const isOutOfReach = (): boolean => capability.clientOnly && inject(OnServer);

  const capability: Capability<T> = {
    name,
    clientOnly: Boolean(options.clientOnly),
    use() {
      if (isOutOfReach()) throw createClientOnlyAbort(name);
      if (capability.clientOnly) clientOnly.uses++;
      const get = find();
      if (get) return get();
      throw new HaversackError(
        'capability/missing',
        `The capability "${name}" is not provided. List it in caps, install it, or wrap the view in withCapability().`,
      );
    },
    tryUse() {
      const get = isOutOfReach() ? undefined : find();
      return get ? get() : null;
    },
    provide<R>(implementation: T, body?: () => R): R | undefined {
      if (body) {
        return createScope(() => {
          capability.provide(implementation);
          return body();
        });
      }
      const scope = owningScope();
      if (!scope) {
        throw new HaversackError(
          'context/no-owner',
          `${name}.provide() needs an owner. Call it in a component, or use install() for the whole app.`,
        );
      }
      stackOf(scope, capability).push(() => implementation);
    },
    install(implementation) {
      const top = realmOwner() as Scope | undefined;
      const [stack, get] = [top ? stackOf(top, capability) : onPage, () => implementation];
      stack.push(get);
      return () => {
        if (stack.includes(get)) stack.splice(stack.indexOf(get), 1);
      };
    },
  };
  return capability;
}

/** Provides a capability under `owner`, and makes it there when it is first used. */
export function provideOnDemand<T>(owner: Owner, capability: Capability<T>, create: () => T): void {
  let made: [T] | undefined;
  stackOf(owner as unknown as Scope, capability).push(() => {
    made ??= [runWithOwner(owner, create)];
    return made[0];
  });
}

function stackOf<T>(scope: Scope, capability: Capability<T>): Stack<T> {
  scope.context ??= new Map();
  if (!scope.context.has(capability)) scope.context.set(capability, []);
  return scope.context.get(capability) as Stack<T>;
}
