/** Prints rows as a Markdown table, padded so that it also reads well in a terminal. */
export function printTable(header, rows) {
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => String(row[column]).length)));
  const line = (cells) => `| ${cells.map((cell, column) => String(cell).padEnd(widths[column])).join(' | ')} |`;
  console.log([header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n'), '\n');
}

/** Prints a measured ratio beside its target, given as `atMost` or `atLeast`. */
export function printTarget(label, value, { atMost, atLeast }) {
  const met = atMost === undefined ? value >= atLeast : value <= atMost;
  const bound = atMost === undefined ? `at least ${atLeast}` : `at most ${atMost}`;
  console.log(`${label}: ${value.toFixed(2)} (target: ${bound}; ${met ? 'met' : 'MISSED'})`);
}
