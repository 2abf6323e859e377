import { resource } from '../async/resource';
import { computed } from '../signals/computed';
import { effect } from '../signals/effect';
import { batch } from '../signals/scheduler';
import { signal } from '../signals/signal';
import type { Module } from './module';

export type SignalFactory = typeof signal;
export type ComputedFactory = typeof computed;
export type EffectFactory = typeof effect;

/** Anything that gives a value when called and can be followed. */
export type Readable<T> = () => T;

/** What a behaviour needs that uses only signals. */
export interface SignalsSvc {
  signal: SignalFactory;
  computed: ComputedFactory;
  effect: EffectFactory;
}

export const SignalModule: Module<'signal', SignalFactory> = { name: 'signal', create: () => signal };

export const ComputedModule: Module<'computed', ComputedFactory> = {
  name: 'computed',
  create:
    (_, { run }) =>
    (fn, options) =>
      run(() => computed(fn, options)),
};

export const EffectModule: Module<'effect', EffectFactory> = {
  name: 'effect',
  create:
    (_, { run }) =>
    (fn, options) =>
      run((release) => {
        const stop = effect(fn, options);
        return () => {
          stop();
          release();
        };
      }),
};

export const BatchModule: Module<'batch', typeof batch> = { name: 'batch', create: () => batch };

export const ResourceModule: Module<'resource', typeof resource> = {
  name: 'resource',
  create:
    (_, { run }) =>
    (load) =>
      run(() => resource(load)),
};
