import { isPlainObject } from './data/objects';
import { effect } from './signals/effect';
import { untrack } from './signals/evaluate';

export interface InspectOptions {
  /** Put in front of each message. */
  label?: string;
  /** Logs the stack too, which shows the write. */
  trace?: boolean;
  /** Pauses the debugger at each change. */
  breakpoint?: boolean;
}

/** The last argument: one more signal, a function to call in place of logging, or options. */
type Last = ((values: unknown[]) => unknown) | InspectOptions;

/**
 * Logs signals now and whenever one changes, until the owner ends. The production build's function is empty, so a
 * bundler drops the calls.
 * @example inspect(query, page, { label: 'search' });
 */
export function inspect(...args: [...sources: (() => unknown)[], last: Last]): void;
export function inspect(): void {
  // biome-ignore lint/complexity/noArguments: with a rest parameter, esbuild would not see the function as empty
  if (__DEV__) watch([...arguments]);
}

function watch(args: unknown[]): void {
  const { label = 'inspect', trace, breakpoint } = (isPlainObject(args.at(-1)) ? args.pop() : {}) as InspectOptions;
  const hasCallback = args.length > 1 && !('peek' in (args.at(-1) as object));
  const log = hasCallback
    ? (args.pop() as (values: unknown[]) => void)
    : (values: unknown[]) => console[trace ? 'trace' : 'log'](`[${label}]`, ...values);
  let isChange = false;
  effect(() => {
    const values = args.map((source) => (source as () => unknown)());
    untrack(() => log(values));
    // biome-ignore lint/suspicious/noDebugger: it is the option's purpose
    if (breakpoint && isChange) debugger;
    isChange = true;
  });
}
