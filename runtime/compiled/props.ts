// What compiled JSX calls to make props and children live.
import { computed } from '../signals/computed';
import { untrack } from '../signals/evaluate';
import { toValue } from '../signals/live';
import { type Component, Directive, type Props, type View, type ViewNode } from '../view/description';
import { jsx } from '../view/jsx';
import { toElementProps } from '../view/lazy-props';

class Lazy {
  constructor(readonly get: () => unknown) {}
}

/** A component's prop that is an expression. It is worked out when first read, and again only after an input changes. */
export function $memo(read: () => unknown): unknown {
  return new Lazy(computed(read));
}

/** A component's prop that holds JSX, described anew for each reader. */
export function $fresh(describe: () => unknown): unknown {
  return new Lazy(() => untrack(describe));
}

/** Describes a component, or an element with a spread. Lazy props become getters, and a spread's getters stay so. */
export function $jsx(type: string | Component<never>, ...sources: (Props | null | undefined)[]): ViewNode {
  const props: Props = {};
  for (const source of sources) {
    for (const name of Object.keys(source ?? {})) {
      const { get, value } = Object.getOwnPropertyDescriptor(source, name) as PropertyDescriptor;
      const read = get?.bind(source) ?? (value instanceof Lazy && value.get);
      const how = read ? { get: read } : { value, writable: true };
      Object.defineProperty(props, name, { ...how, enumerable: true, configurable: true });
    }
  }
  return jsx(type, typeof type === 'string' ? toElementProps(props) : props);
}

/** An element's prop that is an expression, whose value may itself be live. */
export function $live(read: () => unknown): () => unknown {
  return () => toValue(read());
}

/** The same for `action`, which may instead be a form action. */
export function $action(read: () => unknown): unknown {
  const value = untrack(read);
  return value instanceof Directive ? value : $live(read);
}

/** The same for `value` and `checked`, which must not be set again while they are the same: that would undo typing. */
export function $state(read: () => unknown): () => unknown {
  return computed($live(read));
}

/** A test's value, with all that choose the same branch made one. */
function toChoice(test: () => unknown, hasElse: boolean): () => unknown {
  return computed(() => {
    const value = test();
    return value ? true : hasElse ? false : value;
  });
}

/** `test ? yes : no`, or with no `no`, `test && yes`. A branch stays for as long as the test keeps choosing it. */
export function $branch(test: () => unknown, yes: () => View, no?: () => View): View {
  const choice = toChoice(test, Boolean(no));
  return () => (choice() ? untrack(yes) : no ? untrack(no) : (choice() as View));
}

/** The same as a component's prop, whose value is that of the branch. */
export function $pick(test: () => unknown, ...branches: unknown[]): unknown {
  const choice = toChoice(test, branches.length > 1);
  return new Lazy(() => {
    const chosen = choice() ? branches[0] : branches.length > 1 ? branches[1] : choice();
    return chosen instanceof Lazy ? chosen.get() : chosen;
  });
}

/** `read() || other` or `read() ?? other`. */
export function $or(read: () => unknown, other: () => View, onlyIfNullish: boolean): View {
  const value = computed(read);
  return $branch(
    () => (onlyIfNullish ? value() !== null && value() !== undefined : value()),
    () => value as () => View,
    other,
  );
}
