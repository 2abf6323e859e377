import { createScope, getOwner, onCleanup, runWithOwner } from '../ownership/owner';
import { computed } from '../signals/computed';
import { effect } from '../signals/effect';
import { signal } from '../signals/signal';
import { isTyping, matchesKey, matchesPlace, parseShortcut, type Shortcut } from './shortcut';

export interface BindOptions {
  /** It fires only while this is the active scope, and then in place of a global binding of the same keys. */
  scope?: string;
  /** For a help dialog. */
  description?: string;
  /** Lets a plain key fire in a text field too. */
  inFields?: boolean;
}

export interface KeyBinding {
  readonly shortcut: string;
  readonly description: string | undefined;
  readonly scope: string;
}

export interface Keyboard {
  /** Binds keys such as `mod+s`, until the returned function is called or the caller's owner ends. */
  bind(shortcut: string, handler: (event: KeyboardEvent) => unknown, options?: BindOptions): () => void;
  /** With `null`, only global bindings fire. */
  setScope(scope: string | null): void;
  /** Every binding, of any scope. It is live. */
  getBindings(): KeyBinding[];
  dispose(): void;
}

interface Entry {
  binding: KeyBinding;
  keys: Shortcut;
  inFields: boolean | undefined;
  handle(event: KeyboardEvent): void;
}

const GLOBAL = 'global';
/** What browsers report for a key that an input method has taken; Safari does so after `isComposing` has ended. */
const INPUT_METHOD_KEY = 229;

/**
 * Makes a set of keyboard shortcuts for the page, which ends with the owner.
 * @example useKeyboard().bind('mod+s', save, { description: 'Save' });
 */
export function useKeyboard(): Keyboard {
  return createScope((dispose) => {
    const entries = signal<Entry[]>([]);
    const bindings = computed(() => entries().map(({ binding }) => binding));
    let activeScope: string | null = null;

    function onKeyDown(event: KeyboardEvent): void {
      // Autofill sends key events that have no key.
      if (!event.key || event.defaultPrevented || event.isComposing || event.keyCode === INPUT_METHOD_KEY) return;
      const typing = isTyping(event);
      const usable = entries.peek().filter((entry) => entry.inFields || !typing);
      for (const matches of [matchesKey, matchesPlace]) {
        for (const scope of [activeScope, GLOBAL]) {
          const found = usable.filter(({ binding, keys }) => binding.scope === scope && matches(keys, event));
          for (const entry of found) entry.handle(event);
          if (found.length > 0) return;
        }
      }
    }

    onCleanup(() => entries.set([]));
    effect(() => {
      globalThis.document?.addEventListener('keydown', onKeyDown);
      return () => globalThis.document?.removeEventListener('keydown', onKeyDown);
    });

    return {
      bind(shortcut, handler, { scope = GLOBAL, description, inFields } = {}) {
        const owner = getOwner();
        const entry: Entry = {
          binding: { shortcut, description, scope },
          keys: parseShortcut(shortcut),
          inFields,
          handle: (event) => runWithOwner(owner, () => handler(event)),
        };
        const unbind = (): void => entries.update((all) => all.filter((each) => each !== entry));
        entries.update((all) => [...all, entry]);
        onCleanup(unbind);
        return unbind;
      },
      setScope(scope) {
        activeScope = scope;
      },
      getBindings: bindings,
      dispose,
    };
  });
}
