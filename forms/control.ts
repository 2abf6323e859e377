// Keeps a control and its field in step where the browser changes the control without an input event.
import { effect, onCleanup } from '../runtime/index';
import { Directive, type Props } from '../runtime/internal';
import type { FormNode } from './node-types';

export interface Binding {
  node: FormNode;
  /** The text that the control is to show. */
  text?(): unknown;
  /** Whether that is what a person typed. */
  isTyped(): boolean;
  /** Reads the control again if it has become readable or unreadable. */
  recheck(event: Event): void;
}

const bound = /* @__PURE__ */ new WeakMap<Element, FormNode>();

/** It takes no `ref`, which the app may want for itself. */
export function watchControl(binding: Binding): Directive {
  const toProps = (): Props => ({
    onKeyUp: binding.recheck,
    ref: (control: HTMLInputElement | HTMLSelectElement) => attach(control, binding),
  });
  return Object.assign(Object.create(Directive.prototype), { toProps });
}

function attach(control: HTMLInputElement | HTMLSelectElement, binding: Binding): void {
  if (!control.getRootNode) return;
  bound.set(control, binding.node);
  control.getRootNode().addEventListener('reset', onReset);
  if ('options' in control) showHeldValue(control, binding);
  // Half a date has the value '', so setting that does not clear it.
  else if (/date|time|month|week|number/.test(control.type))
    effect(() => {
      if (!binding.isTyped() && !binding.text?.() && control.validity?.badInput) control.value = '';
    });
}

/** Resets the forms, and makes what they then show the defaults to which the browser is about to go back. */
function onReset({ target, defaultPrevented }: Event): void {
  if (defaultPrevented) return;
  const controls = (): Element[] =>
    [...Reflect.get(HTMLFormElement.prototype, 'elements', target)].filter((each) => bound.has(each));
  const rootOf = (node: FormNode): FormNode => (node.parent ? rootOf(node.parent) : node);
  for (const root of new Set(controls().map((control) => rootOf(bound.get(control) as FormNode)))) root.resetForm?.();
  for (const control of controls() as (HTMLInputElement | HTMLSelectElement)[]) {
    if ('options' in control) {
      const chosen = [...control.options].map(({ selected }) => selected);
      for (const [at, option] of [...control.options].entries()) option.toggleAttribute('selected', chosen[at]);
    } else if (/checkbox|radio/.test(control.type)) control.defaultChecked = control.checked;
    else if (control.type !== 'file') control.defaultValue = control.value;
  }
}

/** A select whose options lack the field's value would show another. It gets an option for as long as they do. */
function showHeldValue(select: HTMLSelectElement, { node, text }: Binding): void {
  if (select.multiple || !text) return;
  const standIn = select.ownerDocument.createElement('option');
  const show = (): void => {
    const isOffered = (value: string): boolean =>
      [...select.options].some((option) => option !== standIn && option.value === value);
    const [written, held] = [String(text()), node.value()];
    // An option may have a number as it is, where the field writes it with a comma or as money.
    const value = typeof held === 'number' && !isOffered(written) && isOffered(`${held}`) ? `${held}` : written;
    if (!value || isOffered(value)) standIn.remove();
    else {
      standIn.value = standIn.textContent = value;
      select.append(standIn);
    }
    select.value = value;
    observer.takeRecords();
  };
  const observer = new MutationObserver(show);
  observer.observe(select, { childList: true, subtree: true, attributeFilter: ['value'] });
  onCleanup(() => observer.disconnect());
  effect(show);
}
