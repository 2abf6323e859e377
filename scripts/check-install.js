// Installs the package outside the checkout, from a tarball and from a git URL, and checks its types and programs there.
import { spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkTypes } from './check-types.js';
import { tryStarter } from './try-starter.js';

const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];
const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const extras = ['zod', 'fake-indexeddb'].map((name) => `${name}@${devDependencies[name]}`);
const folder = mkdtempSync(join(tmpdir(), 'haversack-install-'));
// npm hands its own settings, the project's folder among them, down to the scripts that it runs.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|config_(local_)?prefix)/.test(name)),
);

function run(cwd, command, ...args) {
  const { status, stdout } = spawnSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  if (status !== 0) throw new Error(`${[command, ...args].join(' ')} failed.\n${stdout}`);
  return stdout;
}

try {
  const [{ filename }] = JSON.parse(run('.', 'npm', 'pack', '--json', '--pack-destination', folder));
  // A git install takes the last commit, not the working tree.
  const sources = { tarball: join(folder, filename), git: `git+${pathToFileURL(process.cwd())}` };
  run('.', 'npx', 'publint', 'run', '--strict', sources.tarball);
  run('.', 'npx', 'attw', sources.tarball, '--profile', 'esm-only', '--no-definitely-typed');
  console.log('publint and attw found nothing.');
  for (const [name, source] of Object.entries(sources)) {
    const app = join(folder, name);
    mkdirSync(app);
    writeFileSync(join(app, 'package.json'), '{ "type": "module", "private": true }');
    copyFileSync('scripts/installed-program.js', join(app, 'main.js'));
    run(app, 'npm', ...INSTALL, source);
    if (name === 'tarball') {
      checkTypes(app, run);
      console.log('The types resolve under bundler and node16, with no peer installed.');
    }
    run(app, 'npm', ...INSTALL, ...extras);
    run(app, process.execPath, 'main.js', 'production');
    run(app, process.execPath, '--conditions=development', 'main.js', 'development');
    console.log(`Installed from ${name}: the program ran on both builds.`);
  }
  const app = join(folder, 'tarball');
  run(app, 'npm', ...INSTALL, 'react@18.2.0', 'react-dom@18.2.0', `happy-dom@${devDependencies['happy-dom']}`);
  copyFileSync('scripts/installed-react.js', join(app, 'react.js'));
  run(app, process.execPath, 'react.js');
  console.log('The hooks ran on React 18.2.');
  const starter = join(folder, 'starter');
  cpSync('examples/starter', starter, { recursive: true, filter: (path) => !/node_modules|\.data|dist/.test(path) });
  run(starter, 'npm', ...INSTALL, sources.tarball);
  await tryStarter(starter, env);
  console.log('A copy of the starter ran, also with no network.');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
