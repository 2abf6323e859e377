import { unflatten } from 'devalue';
import {
  computed,
  createScope,
  effect,
  getOwner,
  type Owner,
  runWithOwner,
  type Signal,
  signal,
} from '../../runtime/index';
import { perRealm } from '../../runtime/internal';
import { routerSlot } from '../routes/core';
import { currentBoot } from './boot';

/** How an action's posts stand, for one page or one request. */
export interface ActionState {
  result: Signal<unknown>;
  /** The forms whose posts are under way. */
  forms: Signal<readonly HTMLFormElement[]>;
  /** Keeps a result for as long as the page that it belongs to is shown. */
  settle(result: unknown): void;
}

const createStates = (): { owner: Owner | undefined; all: Map<object, ActionState> } => ({
  owner: getOwner(),
  all: new Map(),
});

/** `name` is how the server knows the action, which may have been posted to before this page was rendered. */
export function stateOf(action: object, name: string | undefined): ActionState {
  const { owner, all } = perRealm(createStates);
  if (!all.has(action)) all.set(action, createState(owner));
  const state = all.get(action) as ActionState;
  const boot = currentBoot();
  if (boot.posted && boot.posted.name === name) {
    const { result } = boot.posted;
    boot.posted = undefined;
    state.settle(unflatten(result as number));
  }
  return state;
}

function createState(owner: Owner | undefined): ActionState {
  const result = signal<unknown>(undefined);
  let stop: (() => void) | undefined;
  const settle = (value: unknown): void => {
    stop?.();
    result.set(value);
    const { core } = routerSlot();
    const path = computed(() => core?.url().pathname);
    const home = path.peek();
    stop = createScope((dispose) => {
      effect(() => {
        if (path() === home) return;
        dispose();
        result.set(undefined);
      });
      return dispose;
    });
  };
  return {
    result,
    forms: signal<readonly HTMLFormElement[]>([]),
    settle: (value) => runWithOwner(owner, () => settle(value)),
  };
}
