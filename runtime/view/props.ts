import { HaversackError } from '../error';
import { onMount } from '../ownership/on-mount';
import { getOwner, onCleanup, runWithOwner } from '../ownership/owner';
import { effect } from '../signals/effect';
import { toValue } from '../signals/live';
import type { Adapter, Hooks } from './adapter';
import { toClassName, toStyle } from './class-and-style';
import { Directive, type Props } from './description';
import { assertNotMarkup, withoutScriptUrl } from './safety';

/** Binds all props but those of `bindContent`. */
export function bindProps<N extends object>(adapter: Adapter<N>, element: N, props: Props): void {
  let added: Props | undefined;
  for (const name in props) {
    if (name === 'children' || name === 'value' || name === 'ref') continue;
    const source = props[name];
    if (/^on/i.test(name)) bindEvent(adapter, element, name, source);
    else if (source instanceof Directive) added = { ...added, ...source.toProps(name) };
    else bindProp(adapter, element, name === 'className' ? 'class' : name === 'htmlFor' ? 'for' : name, source);
  }
  // Last, so that its listeners see what the element's own have prevented.
  if (!added) return;
  bindProps(adapter, element, added);
  bindContent(adapter, element, added);
}

/** Binds what needs the children and the other props in place: a select's value needs its options, a range's its bounds. */
export function bindContent<N extends object>(adapter: Adapter<N> & Hooks<N>, element: N, { value, ref }: Props): void {
  if (value !== undefined) bindProp(adapter, element, 'value', value);
  if (ref) onMount(() => (ref as (element: unknown) => unknown)(adapter.expose?.(element) ?? element));
}

function bindProp<N extends object>(adapter: Adapter<N>, element: N, name: string, source: unknown): void {
  assertNotMarkup(name);
  // A class or style object may hold live values.
  if (typeof source === 'function' || (typeof source === 'object' && (name === 'class' || name === 'style'))) {
    followProp(adapter, element, name, source);
  } else {
    const value = readProp(name, source);
    if (value !== undefined || isState(name)) adapter.setProp(element, name, value, undefined);
  }
}

function followProp<N extends object>(adapter: Adapter<N>, element: N, name: string, source: unknown): void {
  let previous: unknown;
  effect(() => {
    const value = readProp(name, source);
    if (value !== previous || isState(name)) adapter.setProp(element, name, value, previous);
    previous = value;
  });
}

function readProp(name: string, source: unknown): unknown {
  if (name === 'class') return toClassName(source);
  return name === 'style' ? toStyle(source) : withoutScriptUrl(name, toValue(source));
}

/** A person can change these too, so what was last set says nothing about them. */
function isState(name: string): boolean {
  return name === 'value' || name === 'checked';
}

function bindEvent<N extends object>(adapter: Adapter<N> & Hooks<N>, element: N, name: string, handler: unknown): void {
  if (!handler) return;
  if (typeof handler !== 'function') {
    throw new HaversackError('view/unsafe', `"${name}" takes a function. Text is never run as code.`);
  }
  if (adapter.isInert) return;
  const type = name[2] === ':' ? name.slice(3) : name === 'onDoubleClick' ? 'dblclick' : name.slice(2).toLowerCase();
  const owner = getOwner();
  // An event can fire in the middle of an effect, as `focus()` makes one do; the handler's reads are not the effect's.
  onCleanup(adapter.listen(element, type, (event) => runWithOwner(owner, () => handler(event))));
}
