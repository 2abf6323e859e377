// What a suite reports. It goes to the terminal at once, and is kept for the benchmarks page.
const empty = () => ({ software: [], blocks: [], targets: [], chart: undefined });
let report = empty();

/** Rows as a Markdown table, padded so that it also reads well in a terminal. */
export function toTable(header, rows) {
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => String(row[column]).length)));
  const line = (cells) => `| ${cells.map((cell, column) => String(cell).padEnd(widths[column])).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

export function printText(text) {
  report.blocks.push(text);
  console.log(`${text}\n`);
}

export function printTable(header, rows) {
  printText(toTable(header, rows));
}

/** Names a browser or a database that the suite ran on. */
export function printSoftware(nameAndVersion) {
  report.software.push(nameAndVersion);
  console.log(`${nameAndVersion}\n`);
}

/** Prints a measured ratio beside its target, given as `atMost` or `atLeast`. */
export function printTarget(label, value, { atMost, atLeast }) {
  const met = atMost === undefined ? value >= atLeast : value <= atMost;
  const bound = atMost === undefined ? `at least ${atLeast}` : `at most ${atMost}`;
  report.targets.push([label, value.toFixed(2), bound, met ? 'met' : '**missed**']);
  console.log(`${label}: ${value.toFixed(2)} (target: ${bound}; ${met ? 'met' : 'MISSED'})`);
}

/** The suite's chart: `[label, ratio]` bars, beside a line at 1. */
export function setChart(title, bars) {
  report.chart = { title, bars };
}

/** Gives what has been reported since the last call. */
export function takeReport() {
  const taken = report;
  report = empty();
  return taken;
}
