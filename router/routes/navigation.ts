import { HaversackError } from '../../runtime/index';
import { deepEqual, isThenable } from '../../runtime/internal';
import type { Level } from './core';
import { createLoadContext, type Load } from './load';
import type { Matched } from './match';
import { notFound, Redirect } from './outcomes';

const MAX_REDIRECTS = 20;

export interface Plan {
  url: URL;
  /** Each route that got as far as loading, with the level that it keeps, if any. */
  steps: { matched: Matched; load: Load; level?: Level }[];
  /** The route at which it failed, counted from the top. */
  failure?: { error: unknown; depth: number };
  /** All the routes that matched. */
  chain: Matched[];
}

export interface Surroundings {
  match(url: URL): Matched[] | undefined;
  /** Throws for an address outside the app. */
  resolve(to: string, from: URL): URL;
  levels(): Level[];
  /** Gives a load that was started ahead for this route and address, or starts one. */
  load(matched: Matched, url: URL): Load;
}

/**
 * Works out what an address shows: guards in turn from the top, then all loaders at once, following redirects. It
 * yields only what really needs waiting for, so a navigation with nothing async is over before `navigate` returns.
 * Gives nothing if a guard refuses, or if a guard or a loader navigates.
 */
export function* plan(
  start: URL,
  around: Surroundings,
  signal: AbortSignal,
  isReload: boolean,
): Generator<Promise<unknown>, Plan | undefined, unknown> {
  const trail: string[] = [];
  for (let url = start; ; ) {
    const chain = around.match(url) ?? [];
    const steps: Plan['steps'] = [];
    let failure: Plan['failure'];
    let depth = 0;
    try {
      if (trail.push(url.pathname) > MAX_REDIRECTS) {
        throw new HaversackError(
          'router/redirect-loop',
          `Redirects go round in a loop: ${trail.slice(-4).join(' → ')}`,
        );
      }
      if (chain.length === 0) throw notFound();
      for (const matched of chain) {
        const answer = matched.route.guard?.(createLoadContext(matched, url, signal));
        const verdict = isThenable(answer) ? yield Promise.resolve(answer) : answer;
        if (verdict === false || signal.aborted) return;
        const to =
          typeof verdict === 'string' ? verdict : matched === chain.at(-1) ? matched.route.redirect : undefined;
        if (to !== undefined) throw new Redirect(to);
        depth++;
      }
    } catch (error) {
      failure = { error, depth };
    }

    if (!(failure?.error instanceof Redirect)) {
      let isKept = true;
      for (const [at, matched] of chain.slice(0, depth).entries()) {
        const shown = around.levels()[at];
        isKept &&= shown?.route === matched.route && deepEqual(shown.params, matched.params);
        const level = isKept ? shown : undefined;
        const current = level?.load.peek();
        const isFresh = current && !isReload && (current.search ?? url.search) === url.search;
        steps.push({ matched, level, load: isFresh ? current : around.load(matched, url) });
        if (signal.aborted) return;
      }
      // From the top, so that a redirect or a failure there does not wait for the loaders below.
      for (const [at, { load }] of steps.entries()) {
        if (load.done && load !== steps[at]?.level?.load.peek()) yield load.done;
        if (!load.failure) continue;
        failure = { ...load.failure, depth: at };
        break;
      }
    }
    if (!(failure?.error instanceof Redirect)) return { url, steps, failure, chain };
    try {
      url = around.resolve(failure.error.to, url);
    } catch (error) {
      return { url, steps: [], chain, failure: { error, depth: 0 } };
    }
  }
}

/** Runs a plan to its end, or until `signal` aborts. `finish` is called at once if nothing had to be waited for. */
export async function drive<T>(
  steps: Generator<Promise<unknown>, T, unknown>,
  signal: AbortSignal,
  finish: (result: T) => boolean,
): Promise<boolean> {
  let step = steps.next();
  while (!step.done && !signal.aborted) {
    const aborted = new Promise((resolve) => signal.addEventListener('abort', resolve));
    const [settled] = await Promise.allSettled([Promise.race([step.value, aborted])]);
    if (signal.aborted) return false;
    step = settled.status === 'fulfilled' ? steps.next(settled.value) : steps.throw(settled.reason);
  }
  return !signal.aborted && finish(step.value as T);
}
