import { batch, For, mount, signal } from 'haversack';
import { makeRows, swapped } from './rows.js';

const rows = signal([]);
const selected = signal(0);
const make = (count) => makeRows(count, ({ id, label }) => ({ id, label: signal(label) }));

mount(
  <table>
    <tbody>
      <For each={rows}>
        {({ id, label }) => (
          <tr class={() => selected() === id && 'selected'}>
            <td class="id">{id}</td>
            <td class="label">
              <button type="button" onClick={() => selected.set(id)}>
                {label}
              </button>
            </td>
            <td class="remove">
              <button type="button" onClick={() => rows.update((all) => all.filter((row) => row.id !== id))}>
                <span class="icon">x</span>
              </button>
            </td>
            <td class="rest" />
          </tr>
        )}
      </For>
    </tbody>
  </table>,
  document.body,
);

window.table = {
  set: (count) => rows.set(make(count)),
  append: (count) => rows.set([...rows(), ...make(count)]),
  swap: () => rows.update(swapped),
  update: () =>
    batch(() => {
      for (let i = 0, all = rows(); i < all.length; i += 10) all[i].label.update((label) => `${label} !`);
    }),
};
