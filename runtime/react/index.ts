export { createHook, SignalProvider, type SignalProviderProps } from './service';
export { type BoundProps, useBind } from './use-bind';
export { useOwned } from './use-owned';
export { type SubscribeOptions, useSubscribe } from './use-subscribe';
