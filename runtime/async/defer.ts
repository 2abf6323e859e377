import { inject } from '../ownership/context';
import { OnServer } from '../ownership/server';
import { computed } from '../signals/computed';
import { effect } from '../signals/effect';
import { untrack } from '../signals/evaluate';
import { signal } from '../signals/signal';
import { type CallableComponent, component } from '../view/component';
import { type Component, type Props, type View, ViewNode } from '../view/description';
import { match } from '../view/match';
import { createPlaceholder } from './placeholder';
import { suspend } from './suspending';
import { Suspense } from './suspense';
import { type DeferTrigger, type Trigger, toTrigger, whenIdle, whenPassed, whenTrue } from './triggers';

export interface DeferOptions {
  /** `'idle'` by default. */
  trigger?: DeferTrigger;
  /** Shown until the trigger fires. It is what a person scrolls to or interacts with; `loading` by default. */
  placeholder?: () => View;
  loading?: () => View;
  /** Without it, a failure goes to the nearest error boundary, whose `retry` loads again. */
  error?: (error: Error, retry: () => void) => View;
  /** Runs the loader when the browser is idle, and still shows nothing before the trigger fires. */
  prefetch?: boolean;
  /** Once `loading` shows for a load, it stays for at least this many milliseconds. */
  minimumLoadTime?: number;
}

type Loaded<P> = Component<P> | Exclude<View, () => View>;
type Outcome = { content: unknown } | { error: Error };

/** A loader that is run once for all the places that show its result, and again only after a failure. */
interface Chunk {
  loaded?: Outcome;
  load(): Promise<Outcome>;
}

/**
 * Makes a component whose code loads when a trigger fires. The loader gives a component, a view, or a module with
 * either as its default export.
 * @example const Chart = defer(() => import('./chart'), { trigger: 'viewport', loading: () => <Skeleton /> });
 */
export function defer<P = Record<never, never>>(
  loader: () => PromiseLike<{ default: Loaded<P> } | Loaded<P>>,
  options: DeferOptions = {},
): CallableComponent<P> {
  const trigger = toTrigger(options.trigger ?? 'idle');
  const chunk = createChunk(loader);
  return component((props: P) => showDeferred(chunk, trigger, options, props as Props));
}

function createChunk(loader: () => PromiseLike<unknown>): Chunk {
  let request: Promise<Outcome> | undefined;
  const chunk: Chunk = {
    load() {
      request ??= new Promise((resolve) => resolve(loader())).then(
        (result) => {
          chunk.loaded = { content: (result as { default?: unknown } | undefined)?.default ?? result };
          return chunk.loaded;
        },
        (cause: unknown) => {
          request = undefined;
          return { error: cause instanceof Error ? cause : new Error(String(cause), { cause }) };
        },
      );
      return request;
    },
  };
  return chunk;
}

function showDeferred(chunk: Chunk, trigger: Trigger, options: DeferOptions, props: Props): View {
  const { loading, placeholder, minimumLoadTime } = options;
  const needsElement = trigger.type === 'viewport' || trigger.type === 'interaction';
  const fired = signal(false);
  const outcome = signal<Outcome>();
  const isHeld = signal(false);
  const result = computed(() => (isHeld() ? undefined : outcome()));
  const attempts = signal(0);
  const fire = (): void => fired.set(true);
  const retry = (): void => attempts.update((count) => count + 1);

  if (!inject(OnServer)) {
    effect(() => {
      if (fired()) {
        attempts();
        return untrack(load);
      }
      if (trigger.type === 'timer') whenPassed(trigger.delay, fire);
      else if (trigger.type === 'custom') whenTrue(trigger.when, fire);
      else if (trigger.type === 'idle') whenIdle(fire);
      if (options.prefetch) whenIdle(chunk.load);
    });
  }
  // A placeholder that is kept out of sight could never be scrolled to or clicked.
  if (!needsElement) suspend(() => !result());

  function load(): void {
    outcome.set(chunk.loaded);
    if (chunk.loaded) return;
    isHeld.set(Boolean(minimumLoadTime));
    if (minimumLoadTime) whenPassed(minimumLoadTime, () => isHeld.set(false));
    void untrack(chunk.load).then(outcome.set);
  }

  const waiting = match(
    () => (placeholder && !fired() ? placeholder : loading),
    (draw) => draw?.(),
  );
  const show = (now: Outcome): View => {
    if ('error' in now) {
      if (!options.error) throw now.error;
      return options.error(now.error, retry);
    }
    return typeof now.content === 'function'
      ? new ViewNode(now.content as Component<never>, props)
      : (now.content as View);
  };
  if (!needsElement) return match(result, (now) => (now ? show(now) : waiting));
  const { around, replaceWith } = createPlaceholder(trigger, fired, fire);
  // A boundary of its own, or what the content loads would blank the page that the person has just scrolled.
  return match(result, (now) =>
    now ? Suspense({ fallback: loading, children: replaceWith(show(now)) }) : around(waiting),
  );
}
