import { makeRows } from './rows.js';

const body = document.body.appendChild(document.createElement('table')).createTBody();
const template = document.createElement('template');
template.innerHTML =
  '<tr><td class="id"> </td><td class="label"><button type="button"> </button></td><td class="remove"><button type="button"><span class="icon">x</span></button></td><td class="rest"></td></tr>';
const labelOf = (row) => row.firstChild.nextSibling.firstChild.firstChild;
let selected;

function append(count) {
  for (const { id, label } of makeRows(count)) {
    const row = template.content.firstChild.cloneNode(true);
    row.firstChild.firstChild.data = id;
    labelOf(row).data = label;
    body.appendChild(row);
  }
}

body.addEventListener('click', ({ target }) => {
  const row = target.closest('tr');
  if (target.closest('.remove')) return row.remove();
  selected?.removeAttribute('class');
  selected = row;
  row.className = 'selected';
});

window.table = {
  append,
  set(count) {
    body.textContent = '';
    append(count);
  },
  swap() {
    const [first, second, last] = [1, 998, 999].map((index) => body.children[index]);
    body.insertBefore(second, first);
    body.insertBefore(first, last);
  },
  update() {
    for (let i = 0, rows = body.children; i < rows.length; i += 10) labelOf(rows[i]).data += ' !';
  },
};
