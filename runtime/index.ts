export { type Politeness, useAnnounce } from './accessibility/announce';
export { type FocusTrap, type FocusTrapOptions, useFocusTrap } from './accessibility/focus-trap';
export { type BindOptions, type KeyBinding, type Keyboard, useKeyboard } from './accessibility/keyboard';
export { Await, type AwaitProps } from './async/await';
export { type AwaitedSignal, awaitSignal } from './async/await-signal';
export { type DeferOptions, defer } from './async/defer';
export { type AsyncValue, resource } from './async/resource';
export type { ResourceStatus } from './async/status';
export { Suspense, type SuspenseProps } from './async/suspense';
export type { DeferTrigger } from './async/triggers';
export { compose, type Service } from './composition/compose';
export { defineModule, type Module, type ModuleContext } from './composition/module';
export {
  BatchModule,
  type ComputedFactory,
  ComputedModule,
  type EffectFactory,
  EffectModule,
  type Readable,
  ResourceModule,
  type SignalFactory,
  SignalModule,
  type SignalsSvc,
} from './composition/signal-modules';
export { createElModule, MapModule, MatchModule, MountModule } from './composition/view-modules';
export { deepEqual } from './data/objects';
export type { FieldErrors } from './data/schema';
export { HaversackError } from './error';
export { hydrate } from './hydration/hydrate';
export { type InspectOptions, inspect } from './inspect';
export { catchError } from './ownership/boundary';
export {
  type Capability,
  type CapabilityEntry,
  type DefineCapabilityOptions,
  defineCapability,
} from './ownership/capability';
export { type Context, createContext, inject, provide } from './ownership/context';
export { onMount } from './ownership/on-mount';
export { createRoot, createScope, getOwner, type Owner, onCleanup, runWithOwner } from './ownership/owner';
export { computed } from './signals/computed';
export { type EffectOptions, effect } from './signals/effect';
export { untrack } from './signals/evaluate';
export { toValue } from './signals/live';
export { batch } from './signals/scheduler';
export { signal, writable } from './signals/signal';
export type { Live, ReadonlySignal, Signal, SignalOptions } from './signals/types';
export type { Adapter, Declarations } from './view/adapter';
export type { ClassValue, StyleValue } from './view/class-and-style';
export { type CallableComponent, component, defineSnippet } from './view/component';
export type { Component, View } from './view/description';
export { createDOMAdapter } from './view/dom-adapter';
export { type AdapterConfig, type DOMAdapterConfig, type ElementBuilder, type ElFactory, el } from './view/el';
export { ErrorBoundary, type ErrorBoundaryProps } from './view/error-boundary';
export { For, type ForProps } from './view/for';
export { html } from './view/html';
export { createElement, Fragment } from './view/jsx';
export type { HtmlProps, JSX } from './view/jsx-types';
export { map } from './view/map';
export { match } from './view/match';
export { createMemoryAdapter, type ShownNode as MemoryNode } from './view/memory-adapter';
export { type Mounted, type MountOptions, mount } from './view/mount';
export { Portal, type PortalProps } from './view/portal';
export { Show, type ShowProps } from './view/show';
export { withCapability } from './view/with-capability';
