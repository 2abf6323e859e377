import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { printTable, setChart } from '../lib/report.js';
import { BUDGETS } from './budgets.js';

async function measure(imports, { external, fromSource }) {
  const contents = Object.entries(imports)
    .map(([path, names]) => `export { ${names} } from '${path}';`)
    .join('\n');
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd() },
    // Without the path aliases, so that this measures the built package.
    tsconfigRaw: fromSource ? readFileSync('tsconfig.json', 'utf8') : {},
    define: { __DEV__: 'false' },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    external,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

/** Measures what typical imports cost an app, minified and gzipped. Gives the names of those over their budget. */
export default async function run() {
  const sizes = [];
  for (const { name, imports, beyond, max, target = max, measure: own, ...how } of BUDGETS) {
    const size = own
      ? await own()
      : (await measure({ ...beyond, ...imports }, how)) - (beyond ? await measure(beyond, how) : 0);
    sizes.push({ name, size, target, max });
  }
  printTable(
    ['Import', 'Bytes', 'Target', 'Result', 'Budget'],
    sizes.map(({ name, size, target, max }) => [name, size, target, size > target ? '**missed**' : 'met', max]),
  );
  setChart(
    'Size, relative to its target',
    sizes.map(({ name, size, target }) => [name, size / target]),
  );
  return sizes.filter(({ size, max }) => size > max).map(({ name }) => name);
}
