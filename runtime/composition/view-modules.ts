import { type Context, inject, provide } from '../ownership/context';
import { getOwner, runWithOwner } from '../ownership/owner';
import type { Adapter } from '../view/adapter';
import type { View } from '../view/description';
import { createDOMAdapter } from '../view/dom-adapter';
import { type AdapterConfig, type DOMAdapterConfig, type ElFactory, el, type OpenAdapterConfig } from '../view/el';
import { map } from '../view/map';
import { match } from '../view/match';
import { type Mounted, type MountOptions, mountWith } from '../view/mount';
import type { Module } from './module';

/** `mount`, on the adapter that the service's `el` was made with. */
export interface MountFactory {
  (view: View, container?: ParentNode | null, options?: MountOptions): Mounted;
  <N extends object>(view: View, container?: N, options?: MountOptions): Mounted<N>;
}

const AdapterContext: Context<Adapter<object> | undefined> = { fallback: [undefined] };

/**
 * Makes the module for `el`, and sets the host that the service's `mount` renders to.
 * @example compose(createElModule(createDOMAdapter()), MountModule)
 */
export function createElModule<
  N extends object,
  C extends AdapterConfig = N extends Node ? DOMAdapterConfig : OpenAdapterConfig<N>,
>(adapter: Adapter<N>): Module<'el', ElFactory<C>> {
  return {
    name: 'el',
    create() {
      provide(AdapterContext, adapter);
      return el as unknown as ElFactory<C>;
    },
  };
}

export const MapModule: Module<'map', typeof map> = { name: 'map', create: () => map };

export const MatchModule: Module<'match', typeof match> = { name: 'match', create: () => match };

export const MountModule: Module<'mount', MountFactory> = {
  name: 'mount',
  create(_, { run }) {
    const service = getOwner();
    return ((view: View, container?: object | null, options?: MountOptions) => {
      const adapter = runWithOwner(service, () => inject(AdapterContext)) ?? createDOMAdapter();
      return run(() => mountWith<object>(adapter, view, container, options?.caps));
    }) as MountFactory;
  },
};
