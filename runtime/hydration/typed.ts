/** On a control that the server has filled with what a person sent, which counts as typed too. */
export const TYPED = 'data-hv-typed';

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
type State = string | boolean | string[] | FileList | null;

export interface Typed {
  controls: ReadonlySet<Element>;
  /** Puts the entries back wherever hydration has disturbed them, and tells the view's listeners of each. */
  restore(): void;
}

/** Notes what a person has entered in the server's HTML, and where the focus is. */
export function noteTyped(container: Element): Typed {
  const all = (): Control[] => [...container.querySelectorAll<Control>('input, select, textarea')];
  const before = all();
  const entries = new Map(before.filter(isEdited).map((control) => [control as Element, stateOf(control)]));
  const focused = before.find((control) => control === document.activeElement) as HTMLInputElement | undefined;
  const caret = [focused?.selectionStart ?? null, focused?.selectionEnd ?? null] as const;

  /** The control itself or, if a mismatch has replaced it, the new one in its role. */
  function successorOf(control: Control): Control | undefined {
    if (container.contains(control)) return control;
    const alike = (controls: Control[]): Control[] => controls.filter((each) => roleOf(each) === roleOf(control));
    return alike(all())[alike(before).indexOf(control)];
  }

  return {
    controls: new Set(entries.keys()),
    restore() {
      const edited = [...entries].flatMap(([original, state]) => {
        const control = successorOf(original as Control);
        if (control && (control !== original || String(stateOf(control)) !== String(state))) setState(control, state);
        return control ?? [];
      });
      const next = focused && (successorOf(focused) as HTMLInputElement | undefined);
      if (next && next !== document.activeElement) {
        next.focus({ preventScroll: true });
        if (caret[0] !== null) next.setSelectionRange(...caret);
      }
      for (const control of edited) {
        // A radio button that has lost its dot hears nothing.
        if (control.type === 'radio' && !stateOf(control)) continue;
        for (const type of ['input', 'change']) control.dispatchEvent(new Event(type, { bubbles: true }));
      }
    },
  };
}

function roleOf(control: Control): string {
  return [control.type, control.name || control.id || control.getAttribute('aria-label')].join(' ');
}

function isEdited(control: Control): boolean {
  if (control.hasAttribute(TYPED)) return true;
  if (control.type === 'file') return Boolean((control as HTMLInputElement).files?.length);
  // Only the browser knows what a range, a colour or a select starts out as.
  const form = document.createElement('form');
  const untouched = form.appendChild(control.cloneNode(true) as Control);
  form.reset();
  return String(stateOf(untouched)) !== String(stateOf(control));
}

function stateOf(control: Control): State {
  if ('options' in control) return [...control.options].filter((option) => option.selected).map(({ value }) => value);
  if (control.type === 'file') return (control as HTMLInputElement).files;
  return /^(checkbox|radio)$/.test(control.type) ? (control as HTMLInputElement).checked : control.value;
}

function setState(control: Control, state: State): void {
  if (Array.isArray(state)) {
    for (const option of (control as HTMLSelectElement).options) option.selected = state.includes(option.value);
  } else
    Reflect.set(control, typeof state === 'string' ? 'value' : typeof state === 'boolean' ? 'checked' : 'files', state);
}
