export { defineStore } from './define-store';
export type { PersistOptions, StoreStorage } from './persist';
export { clearStores } from './registry';
export type { StateSignals, Store, StoreMethods, StoreOptions } from './types';
