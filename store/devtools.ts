import { batch, onCleanup } from '../runtime/index';
import { decode, encode, type JsonObject } from '../runtime/internal';
import type { StorePlugin } from './types';

export interface DevtoolsOptions {
  /** What the extension calls the store. Its id by default. */
  name?: string;
}

interface Message {
  type: string;
  state?: string;
  payload?: { type?: string };
}

interface Extension {
  connect(options: { name: string }): {
    init(state: JsonObject): void;
    send(action: { type: string; args?: unknown[] }, state: JsonObject): void;
    subscribe(listener: (message: Message) => void): (() => void) | undefined;
  };
}

/** The extension hands state back as JSON. A field that would not survive that is left out, so no jump damages it. */
function encodeFields(state: object): JsonObject {
  const entries = Object.entries(state).flatMap(([name, value]) => {
    try {
      return [[name, encode(value)]];
    } catch {
      return [];
    }
  });
  return Object.fromEntries(entries);
}

/**
 * A plugin that shows a store's actions and state in Redux DevTools, with time travel. Without the extension it does
 * nothing.
 * @example defineStore('cart', { state, plugins: [devtools()] });
 */
export function devtools(options: DevtoolsOptions = {}): StorePlugin {
  return (store, { onAction }) => {
    const extension = (globalThis as { __REDUX_DEVTOOLS_EXTENSION__?: Extension }).__REDUX_DEVTOOLS_EXTENSION__;
    if (!extension) return;
    const connection = extension.connect({ name: options.name ?? store.$id });
    let shown = store.$snapshot();
    const show = (): JsonObject => {
      shown = store.$snapshot();
      return encodeFields(shown);
    };
    connection.init(show());

    onAction((type, args) => () => connection.send({ type, args }, show()));
    store.$subscribe((state) => {
      const isNew = Object.keys(state).some((name) => !Object.is(state[name], shown[name]));
      if (isNew) connection.send({ type: '(change)' }, show());
    });

    const stop = connection.subscribe(({ type, state, payload }) => {
      const command = type === 'DISPATCH' ? (payload?.type ?? '') : '';
      const travels = ['JUMP_TO_STATE', 'JUMP_TO_ACTION', 'ROLLBACK'].includes(command);
      batch(() => {
        if (command === 'RESET') store.$reset();
        if (travels && state) {
          const fields = Object.entries(JSON.parse(state) as JsonObject);
          store.$patch(Object.fromEntries(fields.map(([name, json]) => [name, decode(json)])));
          shown = store.$snapshot();
        }
        if (['RESET', 'COMMIT', 'ROLLBACK'].includes(command)) connection.init(show());
      });
    });
    if (stop) onCleanup(stop);
  };
}
