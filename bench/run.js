// Runs the named suites, or all of them, and writes their figures to the manual: `npm run bench -- signals`.
import { writeSection } from './lib/page.js';
import { takeReport } from './lib/report.js';

const SUITES = ['size', 'signals', 'views', 'forms', 'router', 'resources', 'table', 'offline', 'server', 'model'];

const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
const unknown = chosen.find((name) => !SUITES.includes(name));
if (unknown) throw new Error(`There is no suite "${unknown}". Choose from: ${SUITES.join(', ')}.`);

for (const name of chosen) {
  console.log(`\n## ${name}\n`);
  await (await import(`./${name}/index.js`)).default();
  writeSection(SUITES, name, takeReport());
}
