import { HaversackError } from '../error';
import type { Scope } from '../signals/nodes';
import { nearestScope, owningScope } from '../signals/scope';
import { createScope } from './owner';
import { realmOwner } from './realm';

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
export type CapabilityEntry<T = unknown> = readonly [Capability<T>, () => T];

/** Boxed, so that two installations of one value are told apart. */
type Stack<T> = [T][];

/**
 * Declares a capability. `name` is for error messages.
 * @example const Logger = defineCapability<Pick<Console, 'warn'>>('Logger');
 */
export function defineCapability<T>(name: string, { clientOnly = false }: DefineCapabilityOptions = {}): Capability<T> {
  const onPage: Stack<T> = [];

  function add(scope: Scope | undefined, implementation: T): () => void {
    let stack = onPage;
    if (scope) {
      scope.context ??= new Map();
      stack = (scope.context.get(capability) as Stack<T> | undefined) ?? [];
      scope.context.set(capability, stack);
    }
    const box: [T] = [implementation];
    stack.push(box);
    return () => {
      if (stack.includes(box)) stack.splice(stack.indexOf(box), 1);
    };
  }

  function find(): [T] | undefined {
    for (const start of [nearestScope(), realmOwner() as Scope | undefined]) {
      for (let scope = start; scope; scope = scope.parent) {
        const box = (scope.context?.get(capability) as Stack<T> | undefined)?.at(-1);
        if (box) return box;
      }
    }
    return onPage.at(-1);
  }

  const capability: Capability<T> = {
    name,
    clientOnly,
    use() {
      const box = find();
      if (box) return box[0];
      throw new HaversackError(
        'capability/missing',
        `The capability "${name}" is not provided. List it in caps, install it, or wrap the view in withCapability().`,
      );
    },
    tryUse: () => (find() ?? [null])[0],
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
      add(scope, implementation);
    },
    install: (implementation) => add(realmOwner() as Scope | undefined, implementation),
  };
  return capability;
}
