import { mount, Portal, Show, signal, useAnnounce, useFocusTrap, useKeyboard, type View } from 'haversack';

const log: string[] = [];
const extra = signal(false);
const options = JSON.parse(new URLSearchParams(location.search).get('options') ?? '{}');
const kinds: Record<string, View> = {
  date: <input type="date" aria-label="day" />,
  radios: ['x', 'y', 'z'].map((name) => <input type="radio" name="pick" aria-label={name} />),
};
const ending = signal('');

function Dialog(props: { name: string; children?: View }) {
  const trap = useFocusTrap(options);
  return [
    <button type="button" inert={() => options.inert && trap.active()} onClick={trap.activate}>
      open {props.name}
    </button>,
    <Show when={trap.active}>
      <Portal>
        <div role="dialog" aria-label={props.name} ref={trap.ref}>
          {props.children}
        </div>
      </Portal>
    </Show>,
  ];
}

const keyboard = useKeyboard();
for (const shortcut of ['k', '?', 'mod+s', 'Enter']) {
  keyboard.bind(shortcut, (event) => [event.preventDefault(), log.push(shortcut)]);
}

mount(
  <main>
    <Dialog name="outer">
      <input aria-label="first" />
      <button type="button" hidden>
        hidden
      </button>
      <Dialog name="inner">
        <input aria-label="one" />
        <input aria-label="two" id="two" />
      </Dialog>
      <Show when={extra}>
        <input aria-label="extra" />
      </Show>
      {() => kinds[ending()]}
    </Dialog>
    <Dialog name="empty">Only text</Dialog>
    <button type="button" onClick={() => log.push('outside')}>
      outside
    </button>
    <input aria-label="note" />
    <div contentEditable="true">rich</div>
  </main>,
  document.body,
);

Object.assign(window, { log, extra, ending, announce: useAnnounce() });
