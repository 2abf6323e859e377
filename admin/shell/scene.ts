import { type Context, createContext, inject, type Keyboard, type View } from '../../runtime/index';
import type { Collection } from '../data/collection';
import type { Key } from '../schema';
import type { AdminTexts, TEXTS } from '../texts';
import type { Notices } from './notices';

/** A screen, as something to go to. */
export type Place =
  | { screen: 'list' | 'create' | 'import'; collection: Collection }
  | { screen: 'show' | 'edit'; collection: Collection; key: Key }
  | { screen: 'sync' };

export interface Navigation {
  go(place: Place, options?: { replace?: boolean }): void;
  /** Corrects the address of the present screen, where there is one. */
  correct?(place: Place): void;
  link(place: Place, props: { class?: string; children: View }): View;
}

/** What all the parts on a page share. */
export interface Scene {
  texts: typeof TEXTS & Partial<AdminTexts>;
  locale: string | undefined;
  /** Absent for a part that is used alone, with nowhere to go. */
  navigation: Navigation | undefined;
  notices: Notices;
  keyboard: Keyboard;
  /** Asks a question in a dialog. */
  confirm(question: Question): Promise<boolean>;
  showHelp(): void;
}

export interface Question {
  title: string;
  text: string;
  yes: string;
  no: string;
}

export const SceneContext: Context<Scene | undefined> = /* @__PURE__ */ createContext<Scene | undefined>(undefined);

/** The scope of the shortcuts that a person can switch off. */
export const SINGLE_KEYS = 'single keys';

export function useScene(): Scene {
  return inject(SceneContext) as Scene;
}

/** Binds a single key for as long as the caller lasts. */
export function useShortcut(key: string, description: string, run: () => void): void {
  useScene().keyboard.bind(
    key,
    (event) => {
      event.preventDefault();
      run();
    },
    { description, scope: SINGLE_KEYS },
  );
}
