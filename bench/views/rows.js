const WORDS = ['north', 'south', 'grass', 'paved', 'short', 'long', 'lit', 'closed', 'runway', 'apron', 'taxiway'];
let id = 0;

/** Every library gets the same rows, in the same order. */
export function makeRows(count, toRow = (row) => row) {
  return Array.from({ length: count }, () => {
    id++;
    return toRow({ id, label: [1, 3, 7].map((step) => WORDS[Math.floor(id / step) % WORDS.length]).join(' ') });
  });
}

export function swapped(rows) {
  return rows.with(1, rows[998]).with(998, rows[1]);
}
