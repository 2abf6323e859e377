import { batch, createSelector, createSignal, For } from 'solid-js';
import { render } from 'solid-js/web';
import { makeRows, swapped } from './rows.js';

const [rows, setRows] = createSignal([]);
const [selected, setSelected] = createSignal(0);
const make = (count) =>
  makeRows(count, ({ id, label: text }) => {
    const [label, setLabel] = createSignal(text);
    return { id, label, setLabel };
  });

render(() => {
  const isSelected = createSelector(selected);
  return (
    <table>
      <tbody>
        <For each={rows()}>
          {({ id, label }) => (
            <tr class={isSelected(id) ? 'selected' : undefined}>
              <td class="id" textContent={id} />
              <td class="label">
                <button type="button" onClick={() => setSelected(id)} textContent={label()} />
              </td>
              <td class="remove">
                <button type="button" onClick={() => setRows((all) => all.filter((row) => row.id !== id))}>
                  <span class="icon">x</span>
                </button>
              </td>
              <td class="rest" />
            </tr>
          )}
        </For>
      </tbody>
    </table>
  );
}, document.body);

window.table = {
  set: (count) => setRows(make(count)),
  append: (count) => setRows([...rows(), ...make(count)]),
  swap: () => setRows(swapped),
  update: () =>
    batch(() => {
      for (let i = 0, all = rows(); i < all.length; i += 10) all[i].setLabel((label) => `${label} !`);
    }),
};
