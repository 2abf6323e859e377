import { HaversackError } from '../error';

/** What a module's hooks are given. */
export interface ModuleContext {
  /**
   * Runs `fn` as part of the service, from anywhere: what it makes ends with the service at the latest. `release`
   * frees the bookkeeping for that, once what it made has ended earlier.
   */
  run<T>(fn: (release: () => void) => T): T;
}

/** A named part of a service. `Needs` are the modules that it depends on. */
export interface Module<Name extends string = string, Value = unknown, Needs extends readonly AnyModule[] = []> {
  readonly name: Name;
  readonly dependencies?: Needs;
  /** Called before `create`. */
  init?(context: ModuleContext): void;
  /** Makes the value, once for each service. Effects and cleanups made here end with the service. */
  create(dependencies: Provided<Needs[number]>, context: ModuleContext): Value;
  /** Called when the service is disposed, before the hooks of the modules that this one depends on. */
  destroy?(context: ModuleContext, value: Value): void;
}

export interface AnyModule {
  readonly name: string;
  readonly dependencies?: readonly AnyModule[];
  init?(context: ModuleContext): void;
  create(dependencies: never, context: ModuleContext): unknown;
  destroy?(context: ModuleContext, value: never): void;
}

/** The values of some modules, by name. */
export type Provided<M extends AnyModule> = { [Each in M as Each['name']]: ReturnType<Each['create']> };

/** Some modules, and all that they depend on. */
export type WithDependencies<M extends AnyModule> = M extends unknown
  ? AnyModule extends M
    ? never
    : M | WithDependencies<NonNullable<M['dependencies']>[number]>
  : never;

/**
 * Describes a module for `compose`.
 * @example const Clock = defineModule({ name: 'now', dependencies: [SignalModule], create: ({ signal }) => signal(0) });
 */
export function defineModule<const Name extends string, Value, const Needs extends readonly AnyModule[] = []>(
  module: Module<Name, Value, Needs>,
): Module<Name, Value, Needs> {
  return module;
}

/** Lists each module once, after those that it depends on. */
export function inDependencyOrder(modules: readonly AnyModule[]): AnyModule[] {
  const ordered = new Map<string, AnyModule>();
  const visit = (module: AnyModule, path: AnyModule[]): void => {
    if (typeof module?.name !== 'string' || typeof module.create !== 'function') {
      const asker = path.length > 0 ? `A dependency of "${path.at(-1)?.name}"` : 'An argument of compose()';
      throw new HaversackError('compose/not-a-module', `${asker} is not a module. Do two files import each other?`);
    }
    if (path.includes(module)) {
      const names = [...path.slice(path.indexOf(module)), module].map(({ name }) => name);
      throw new HaversackError('compose/cycle', `Modules depend on each other in a cycle: ${names.join(' → ')}.`);
    }
    if (ordered.get(module.name) === module) return;
    for (const dependency of module.dependencies ?? []) visit(dependency, [...path, module]);
    if (ordered.has(module.name) || module.name === 'use' || module.name === 'dispose') {
      const holder = ordered.has(module.name) ? 'another module' : "the service's own method";
      throw new HaversackError(
        'compose/name-clash',
        `The module name "${module.name}" is taken by ${holder}. Rename one.`,
      );
    }
    ordered.set(module.name, module);
  };
  for (const module of modules) visit(module, []);
  return [...ordered.values()];
}
