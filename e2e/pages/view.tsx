import { For, mount, Show, signal } from 'haversack';

const rows = signal([...'abcd']);
const editing = signal(false);
const link = signal('#safe');

mount(
  <main>
    <ul>
      <For each={rows}>
        {(name) => (
          <li>
            <input aria-label={name} />
          </li>
        )}
      </For>
    </ul>
    <Show when={editing}>
      <input aria-label="late" ref={(input) => input.focus()} />
    </Show>
    <a href={link}>link</a>
    <svg viewBox="0 0 10 10" width="100" role="presentation">
      <circle r={() => rows().length} cx="5" cy="5" />
    </svg>
  </main>,
  document.body,
);

Object.assign(window, { rows, editing, link });
