// The little that differs between engines. `Tab` and `Device` build everything else on it.
import type { Page } from '@playwright/test';

export const TIME_ZONE = 'Pacific/Honolulu';

export type Key = 'Enter' | 'Tab' | 'Home' | 'End' | 'Backspace' | 'Escape';

export interface Engine {
  /** Opens an empty profile, whose every connection goes through the SOCKS5 proxy on this port of loopback. */
  openProfile(proxyPort: number): Promise<Profile>;
  close(): Promise<void>;
}

export interface Profile {
  openTab(): Promise<TabDriver>;
  close(): Promise<void>;
}

export interface TabDriver {
  goto(url: string): Promise<unknown>;
  reload(): Promise<unknown>;
  close(): Promise<unknown>;
  /** Runs an expression that gives a promise of a string. */
  run(expression: string): Promise<string>;
  click(x: number, y: number): Promise<unknown>;
  type(text: string): Promise<unknown>;
  press(key: Key): Promise<unknown>;
  /** `input` is an expression that gives a file input. */
  pickFiles(input: string, paths: string[]): Promise<unknown>;
  /** Calls `cause`, and answers the dialog that follows. */
  answerDialog(accept: boolean, cause: () => Promise<unknown>): Promise<unknown>;
  screenshot(): Promise<Uint8Array>;
  /** In Chromium only. */
  playwright?: Page;
}
