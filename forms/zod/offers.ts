// Options that are given at run time.
import { computed, signal, untrack } from '../../runtime/index';
import { deepEqual, isThenable } from '../../runtime/internal';
import type { FormNode } from '../node-types';
import type { Offer, Options, Override, Siblings, Values } from './plan';

export interface Offers {
  offer(): Offer;
  /** While the options are on their way, a promise of their coming. */
  awaits(): Promise<void> | undefined;
  /** Whether the field holds something that is not on offer, and that the person's edits have led to. */
  isStale(node: FormNode): boolean;
}

const toOffer = (options: Options): Offer => ({
  options: options.map((option) => (typeof option === 'object' ? option : { value: option })),
  isLoading: false,
});

type Parse = NonNullable<Override['parse']>;

/** A select gives an option's value as JavaScript writes it, which is not how a person types it in every locale. */
export function readingOptions(offer: (() => Offer) | undefined, parse: Parse | undefined): Parse | undefined {
  if (!offer || !parse) return parse;
  return (text, control, previous) => {
    const options = control?.type.startsWith('select') ? offer().options : [];
    const chosen = options.find(({ value }) => typeof value === 'number' && String(value) === text);
    return chosen ? { value: chosen.value } : parse(text, control, previous);
  };
}

export function createOffers(given: NonNullable<Override['options']>, siblings: Siblings | undefined): Offers {
  const attempt = signal(0);
  let controller: AbortController | undefined;
  const request = computed(() => {
    attempt();
    untrack(() => controller?.abort());
    controller = new AbortController();
    const [values, keys] = [siblings?.current() ?? {}, new Set<string>()];
    const watched: Values = {};
    for (const key of Object.keys(values))
      Object.defineProperty(watched, key, { enumerable: true, get: () => keys.add(key) && values[key] });
    const answer = typeof given === 'function' ? given(watched, { signal: controller.signal }) : given;
    const offer = signal(isThenable(answer) ? { options: [], isLoading: true } : toOffer(answer as Options));
    const retry = (): void => attempt.update((count) => count + 1);
    const ended = isThenable(answer)
      ? Promise.resolve(answer as PromiseLike<Options>)
          .then(toOffer)
          .catch((): Offer => ({ options: [], isLoading: false, retry }))
          .then((result) => offer.set(result))
      : undefined;
    return { offer, keys, ended };
  });
  const offer = (): Offer => request().offer();

  function isStale(node: FormNode): boolean {
    const { options, isLoading, retry } = offer();
    if (isLoading || retry) return false;
    const itemsOf = (value: unknown): unknown[] => (value instanceof Set ? [...value] : [value].flat());
    const strays = itemsOf(node.value()).filter(
      (item) => (item ?? '') !== '' && !options.some(({ value }) => value === item),
    );
    // A record may have an option that has been withdrawn since, which is no reason to refuse its other edits.
    const hasMoved = [...request().keys].some(
      (key) => !deepEqual(siblings?.current()[key], siblings?.confirmed()[key]),
    );
    return strays.some((item) => hasMoved || !itemsOf(node.baseline()).includes(item));
  }

  const isNeeded = (): boolean => offer().isLoading;
  return { offer, isStale, awaits: () => (isNeeded() ? request().ended : undefined) };
}
