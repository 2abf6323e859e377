import { computed, type ReadonlySignal, signal } from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import type { Level, Screen } from './core';
import type { Plan } from './navigation';
import { isNotFound } from './outcomes';

/** Turns a plan into what is shown. A failure takes the place of the nearest route that has an error view. */
export function toScreen({ steps, failure, chain }: Plan, url: ReadonlySignal<URL>): Screen {
  const caughtAt =
    !failure || isNotFound(failure.error)
      ? -1
      : chain.slice(0, failure.depth + 1).findLastIndex(({ route }) => route.error);
  const levels = steps.slice(0, caughtAt < 0 ? failure?.depth : caughtAt).map(({ matched, load, level }): Level => {
    level?.load.set(load);
    if (level) return level;
    const current = signal(load);
    const data = computed(() => current().data);
    const search = computed(() => matched.route.search?.parse(url()), { equals: deepEqual });
    return { ...matched, load: current, props: { params: matched.params, data, search } };
  });
  return { levels, failure, catcher: chain[caughtAt]?.route, loads: steps.map(({ load }) => load) };
}

/** The title of the deepest route that has one. */
export function titleOf({ levels }: Screen): string | undefined {
  const level = levels.findLast(({ route }) => route.title !== undefined);
  const title = level?.route.title;
  return typeof title === 'function' ? title((level as Level).props) : title;
}
