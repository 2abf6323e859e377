// @vitest-environment happy-dom
import { computed, createRoot, type Keyboard, useKeyboard } from 'haversack';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';

let keyboard: Keyboard;
let fired: string[];
const on = (platform: string) => vi.spyOn(navigator, 'platform', 'get').mockReturnValue(platform);
const bind = (shortcut: string, options?: object, name = shortcut) =>
  keyboard.bind(shortcut, () => fired.push(name), options);

beforeEach(() => {
  on('Win32');
  [keyboard, fired] = [useKeyboard(), []];
});
afterEach(() => {
  keyboard.dispose();
  vi.restoreAllMocks();
});

/** Takes the modifiers, the key and its place: `ctrl alt|s|KeyS`. */
function press(spelled: string, target: EventTarget = document.body, more: object = {}): string[] {
  const [held = '', key, code] = spelled.split('|');
  const modifiers = Object.fromEntries(held.split(' ').map((name) => [`${name}Key`, true]));
  const event = new KeyboardEvent('keydown', { key, code, bubbles: true, ...modifiers, ...more });
  event.getModifierState = (name) => name === 'AltGraph' && held.includes('graph');
  target.dispatchEvent(event);
  return fired.splice(0);
}

it.each([
  ['Win32', 'mod+s', 'ctrl|s|KeyS', 'meta|s|KeyS'],
  ['MacIntel', 'mod+s', 'meta|s|KeyS', 'ctrl|s|KeyS'],
  ['MacIntel', 'ctrl+Enter', 'ctrl|Enter|Enter', 'meta|Enter|Enter'],
  ['Win32', 'mod+shift+p', 'ctrl shift|P|KeyP', 'ctrl|p|KeyP'],
  ['Win32', 'k', '|K|KeyK', 'shift|K|KeyK'],
  ['Win32', 'Escape', '|Escape|Escape', 'shift|Escape|Escape'],
  ['Win32', 'mod++', 'ctrl shift|+|Equal', 'ctrl|=|Equal'],
  ['Win32', 'space', '| |Space', 'shift| |Space'],
  ['Win32', 'shift+1', 'shift|!|Digit1', '|1|Digit1'],
  ['Win32', 'mod+shift+/', 'ctrl shift|?|Slash', 'ctrl|/|Slash'],
  ['Win32', 'ctrl+up', 'ctrl|ArrowUp|ArrowUp', '|ArrowUp|ArrowUp'],
  // German
  ['Win32', '/', 'shift|/|Digit7', '|-|Slash'],
  ['Win32', 'mod+z', 'ctrl|z|KeyY', 'ctrl|y|KeyZ'],
  ['Win32', '@', 'ctrl alt graph|@|KeyQ', 'ctrl|@|KeyQ'],
  ['MacIntel', '[', 'alt|[|Digit5', 'meta alt|[|Digit5'],
  // Polish
  ['Win32', 'ctrl+alt+s', 'ctrl alt|s|KeyS', 'ctrl alt graph|ś|KeyS'],
  ['Linux', 'l', '|l|KeyL', 'graph|ł|KeyL'],
  // Russian, French, Dvorak, and Option on a Mac
  ['Win32', 'mod+s', 'ctrl|ы|KeyS', 'ctrl|с|KeyC'],
  ['Win32', 'alt+1', 'alt|&|Digit1', '|&|Digit1'],
  ['Win32', 'mod+q', 'ctrl|q|KeyX', "ctrl|'|KeyQ"],
  ['MacIntel', 'alt+n', 'alt|Dead|KeyN', '|n|KeyN'],
  ['MacIntel', 'alt+1', 'alt|¡|Digit1', '|1|Digit1'],
])('on %s, %s fires for %s and not for %s', (platform, shortcut, yes, no) => {
  on(platform);
  bind(shortcut);
  expect([press(yes), press(no)]).toEqual([[shortcut], []]);
});

it("prefers a key's meaning to its place", () => {
  bind('1');
  bind('&');
  expect([press('|&|Digit1'), press('shift|1|Digit1')]).toEqual([['&'], ['1']]);
});

it.each(['<input>', '<textarea></textarea>', '<select></select>', '<p role="textbox"></p>'])(
  'leaves plain keys to %s',
  (markup) => {
    document.body.innerHTML = markup;
    for (const shortcut of ['k', '?', '@', 'Delete', 'mod+k', 'Escape']) bind(shortcut);
    bind('ArrowDown', { inFields: true });
    const keys = ['|k', 'shift|?', 'ctrl alt graph|@', '|Delete', 'ctrl|k', '|Escape', '|ArrowDown'];
    expect(keys.flatMap((key) => press(key, document.body.firstChild!))).toEqual(['mod+k', 'Escape', 'ArrowDown']);
  },
);

it('fires on a checkbox, and never during composition', () => {
  document.body.innerHTML = '<input type="checkbox">';
  bind('k');
  bind('Escape');
  expect(press('|k', document.body.firstChild!)).toEqual(['k']);
  expect([{ isComposing: true }, { keyCode: 229 }].flatMap((more) => press('|Escape', document.body, more))).toEqual(
    [],
  );
});

it('adds the active scope to the global one, and lets it win', () => {
  bind('k');
  bind('b', {}, 'global b');
  bind('b', { scope: 'editor' }, 'bold');
  bind('d', { scope: 'table' });
  const all = () => ['|k', '|b', '|d'].flatMap((key) => press(key));
  keyboard.setScope('editor');
  expect(all()).toEqual(['k', 'bold']);
  keyboard.setScope(null);
  expect(all()).toEqual(['k', 'global b']);
});

it('lists its bindings, live, as they come and go with their owners', () => {
  const count = computed(() => keyboard.getBindings().length);
  const unbind = bind('mod+k', { description: 'Find' });
  createRoot((dispose) => {
    bind('b', { scope: 'editor' });
    expect(keyboard.getBindings()).toEqual([
      { shortcut: 'mod+k', description: 'Find', scope: 'global' },
      { shortcut: 'b', scope: 'editor' },
    ]);
    dispose();
  });
  expect(count()).toBe(1);
  unbind();
  expect([count(), press('ctrl|k')]).toEqual([0, []]);
});

it('stops when disposed', () => {
  bind('k');
  keyboard.dispose();
  bind('k');
  expect(press('|k')).toEqual([]);
});

it.each(['', 'mod', 'mod+', 'crtl+s', 'g i', 'a+b', 'ctrl+banana'])('refuses the shortcut "%s"', (shortcut) => {
  expect(() => bind(shortcut)).toThrow('is not a shortcut');
});
