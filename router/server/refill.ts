import { type MemoryNode, TYPED } from '../../runtime/internal';
import type { Action } from '../pages/form-action';
import { ACTION_PARAM } from '../pages/protocol';

/** A form's texts, in the order in which they were sent. */
export type Entries = [name: string, value: string][];

const NOT_REFILLED = /^(button|file|hidden|image|password|reset|submit)$/;
const SECRET = /pass(word|wd|phrase|code)|\b(pass|pwd?|secret|token|cvc|cvv|pin|otp|card ?(number|num|no))\b/i;

/** The server cannot see a field's type, so secrets are told by their names. They are never sent back or stored. */
function isSecret(name: unknown): boolean {
  return SECRET.test(
    String(name)
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .replace(/[\d_-]/g, ' '),
  );
}

export function entriesOf(form: FormData): Entries {
  return [...form].filter((entry): entry is Entries[number] => typeof entry[1] === 'string' && !isSecret(entry[0]));
}

/** Puts what a person sent back into the form that posts to `action`. */
export function refill(root: MemoryNode, action: Action, entries: Entries): void {
  const forms = descendants(root).filter((node) => node.tag === 'form' && postsTo(node, action));
  // Of several such forms, as in the rows of a list, it is the one whose hidden fields were sent.
  const form =
    forms.find((each) => descendants(each).every((node) => isAsSent(node, entries))) ??
    (forms.length === 1 ? forms[0] : undefined);
  const left = new Map<string, string[]>();
  for (const [name, value] of entries) left.get(name)?.push(value) ?? left.set(name, [value]);
  for (const { tag, props } of form ? descendants(form) : []) {
    const [name, type] = [props?.name, String(props?.type)];
    if (!props || typeof name !== 'string' || props.disabled || isSecret(name)) continue;
    const values = left.get(name) ?? [];
    if (type === 'checkbox' || type === 'radio') props.checked = values.includes(String(props.value ?? 'on'));
    else if (tag === 'select') props.value = props.multiple ? values : values.shift();
    else if (tag === 'textarea' || (tag === 'input' && !NOT_REFILLED.test(type))) props.value = values.shift();
    else continue;
    props[TYPED] = '';
  }
}

function descendants(node: MemoryNode): MemoryNode[] {
  return node.childNodes.flatMap((child) => [child, ...descendants(child)]);
}

function postsTo(form: MemoryNode, action: Action): boolean {
  return [form, ...descendants(form)].some(({ props }) =>
    ['action', 'formAction', 'formaction'].some(
      (prop) => new URLSearchParams(String(props?.[prop])).get(ACTION_PARAM) === action.name,
    ),
  );
}

function isAsSent({ props }: MemoryNode, entries: Entries): boolean {
  if (props?.type !== 'hidden' || isSecret(props.name)) return true;
  return entries.some(([name, value]) => name === props.name && value === String(props.value ?? ''));
}
