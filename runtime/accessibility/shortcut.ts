import { HaversackError } from '../error';

export interface Shortcut {
  /** In lower case. */
  key: string;
  ctrl: boolean;
  meta: boolean;
  alt: boolean;
  shift: boolean;
}

type Modifier = Exclude<keyof Shortcut, 'key'>;

const SPELLINGS = /* @__PURE__ */ new Map([
  ['control', 'ctrl'],
  ['cmd', 'meta'],
  ['option', 'alt'],
  ['esc', 'escape'],
  ['space', ' '],
  ['plus', '+'],
  ['del', 'delete'],
  ['return', 'enter'],
  ['up', 'arrowup'],
  ['down', 'arrowdown'],
  ['left', 'arrowleft'],
  ['right', 'arrowright'],
]);

const MODIFIER = /^(ctrl|meta|alt|shift)$/;
const KEY =
  /^(.|enter|tab|escape|backspace|delete|insert|home|end|page(up|down)|arrow(up|down|left|right)|f\d\d?|contextmenu|pause|printscreen|(media|audio|browser)\w+)$/u;
/** The places of the punctuation keys, by what they type on a US layout. */
const PUNCTUATION: Record<string, string> = {
  Slash: '/',
  Period: '.',
  Comma: ',',
  Semicolon: ';',
  Quote: "'",
  BracketLeft: '[',
  BracketRight: ']',
  Backslash: '\\',
  Minus: '-',
  Equal: '=',
  Backquote: '`',
};
const NOT_TEXT = /^(button|checkbox|color|file|image|reset|submit)$/;

function isApple(): boolean {
  return /Mac|iPhone|iPad/.test(globalThis.navigator?.platform || (globalThis.navigator?.userAgent ?? ''));
}

export function parseShortcut(text: string): Shortcut {
  // A plus at the end is the key itself.
  const names = text
    .toLowerCase()
    .split(/\+(?!$)/)
    .map((name) => (name === ' ' ? name : name.trim()))
    .map((name) => (name === 'mod' ? (isApple() ? 'meta' : 'ctrl') : (SPELLINGS.get(name) ?? name)));
  const key = names.pop() as string;
  const shortcut: Shortcut = { key, ctrl: false, meta: false, alt: false, shift: false };
  if (!KEY.test(key) || !names.every((name) => MODIFIER.test(name))) {
    throw new HaversackError(
      'keyboard/bad-shortcut',
      `"${text}" is not a shortcut. Join any of mod, ctrl, meta, alt and shift to one key with "+", as in "mod+s".`,
    );
  }
  for (const name of names) shortcut[name as Modifier] = true;
  return shortcut;
}

/** Some systems report AltGr as Ctrl and Alt together. It only picks a character. */
function isAltGraph(event: KeyboardEvent): boolean {
  return event.ctrlKey === event.altKey && event.getModifierState?.('AltGraph') && /^[^a-z\d]$/iu.test(event.key);
}

/** Whether the key's meaning on this layout is the shortcut. */
export function matchesKey(shortcut: Shortcut, event: KeyboardEvent): boolean {
  if (event.key.toLowerCase() !== shortcut.key) return false;
  // Layouts differ in what it takes to reach a symbol or a digit: Shift, AltGr or, on a Mac, Option.
  const isSymbol = /^[^\p{L} ]$/u.test(shortcut.key);
  const graph = isAltGraph(event);
  const optionTypes = isSymbol && isApple() && !shortcut.alt && !event.code.endsWith(shortcut.key);
  return (
    shortcut.meta === event.metaKey &&
    shortcut.ctrl === (event.ctrlKey && !graph) &&
    shortcut.alt === (event.altKey && !graph && !optionTypes) &&
    (shortcut.shift === event.shiftKey || (isSymbol && !shortcut.shift))
  );
}

/**
 * Whether the key's place is that of the shortcut's letter or digit. That counts only where the layout has no Latin
 * character there, as in Russian or under Option, so that a Dvorak or French typist gets the letters that they see.
 */
export function matchesPlace(shortcut: Shortcut, event: KeyboardEvent): boolean {
  const [, letter, digit] = /^(?:Key(.)|Digit(.))$/.exec(event.code) ?? [];
  // With Shift, such a key types something else, so `shift+/` can only mean its place.
  const mark = shortcut.shift ? PUNCTUATION[event.code] : undefined;
  const isForeign = !/^[ -~]$/.test(event.key) || (event.altKey && isApple());
  return (
    shortcut.key === (digit ?? mark ?? (isForeign && letter?.toLowerCase())) &&
    !isAltGraph(event) &&
    shortcut.meta === event.metaKey &&
    shortcut.ctrl === event.ctrlKey &&
    shortcut.alt === event.altKey &&
    shortcut.shift === event.shiftKey
  );
}

/** Whether the key is part of what someone is typing or choosing in a field. */
export function isTyping(event: KeyboardEvent): boolean {
  const isCommand = event.metaKey || ((event.ctrlKey || (event.altKey && !isApple())) && !isAltGraph(event));
  if (isCommand || /^(Escape|F\d+)$/.test(event.key)) return false;
  const target = (event.composedPath()[0] ?? event.target) as HTMLInputElement;
  if (target.localName === 'input') return !NOT_TEXT.test(target.type);
  return (
    /^(textarea|select)$/.test(target.localName) ||
    Boolean(target.isContentEditable || target.matches?.('[role=textbox], [role=combobox], [role=searchbox]'))
  );
}
