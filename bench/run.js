// Runs the named suites, or all of them: `npm run bench -- signals`.
import { cpus } from 'node:os';

const SUITES = ['signals', 'views', 'forms', 'router', 'resources', 'table', 'offline'];

const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
const unknown = chosen.find((name) => !SUITES.includes(name));
if (unknown) throw new Error(`There is no suite "${unknown}". Choose from: ${SUITES.join(', ')}.`);

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model.trim()}`);
for (const name of chosen) {
  console.log(`\n## ${name}\n`);
  await (await import(`./${name}/index.js`)).default();
}
