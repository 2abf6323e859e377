import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus, totalmem, type } from 'node:os';
import { drawChart } from './chart.js';
import { toTable } from './report.js';

const at = (path) => new URL(`../../${path}`, import.meta.url);
const read = (path) => readFileSync(at(path), 'utf8');
const PAGE = 'docs-site/benchmarks.md';
const headingOf = (section) => section.split('\n', 1)[0];

/** A suite's method, where `{name}` stands for a package and becomes its name and installed version. */
function methodOf(suite) {
  return read(`bench/${suite}/method.md`).replace(/\{([@\w/-]+)\}/g, (_, name) => {
    const folder = existsSync(at(`bench/node_modules/${name}`)) ? 'bench/node_modules' : 'node_modules';
    return `${name} ${JSON.parse(read(`${folder}/${name}/package.json`)).version}`;
  });
}

function sectionOf(suite, { software, blocks, targets, chart }) {
  const hardware = `${cpus().length} cores of ${cpus()[0].model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GB`;
  return [
    methodOf(suite).trim(),
    chart && `![${chart.title}](charts/${suite}.svg)`,
    ...blocks,
    targets.length > 0 && toTable(['Ratio', 'Measured', 'Target', 'Result'], targets),
    `Run on ${[hardware, type(), `Node ${process.versions.node}`, ...software].join(', ')}.`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** Rewrites one suite's section of the benchmarks page, and its chart. The others stay as they were last measured. */
export function writeSection(suites, suite, report) {
  if (report.chart) {
    mkdirSync(at('docs-site/charts'), { recursive: true });
    writeFileSync(at(`docs-site/charts/${suite}.svg`), drawChart(report.chart));
  }
  const kept = read(PAGE).split(/^(?=## )/m);
  const sections = suites.map((each) =>
    each === suite ? sectionOf(suite, report) : kept.find((old) => headingOf(old) === headingOf(methodOf(each))),
  );
  const parts = [read('bench/method.md'), ...sections].filter(Boolean);
  writeFileSync(at(PAGE), `${parts.map((part) => part.trim()).join('\n\n')}\n`);
}
