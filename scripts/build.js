// Builds dist/. With --if-stale, does nothing unless a source file is newer than the last build.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { OLDEST_BROWSERS } from './oldest-browsers.js';

const STAMP = 'node_modules/.haversack-built';
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const folders = new Set(Object.values(exports).flatMap((target) => target.default?.split('/')[2] ?? []));

const run = (program, ...args) =>
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve(program), ...args], {
    stdio: ['ignore', 2, 2],
  });

function isFresh() {
  if (!existsSync(STAMP) || !existsSync('dist')) return false;
  const sources = [...folders].flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((file) => /(?<!\.test(-d)?)\.(tsx?|css)$/.test(file))
      .map((file) => join(folder, file)),
  );
  const built = statSync(STAMP).mtimeMs;
  return [...sources, 'package.json', 'tsup.config.ts'].every((file) => statSync(file).mtimeMs <= built);
}

if (!(process.argv.includes('--if-stale') && isFresh())) {
  // On stderr, because `npm pack --json` shares its stdout with this script.
  console.error('Building haversack…');
  for (const path of [STAMP, 'dist']) rmSync(path, { recursive: true, force: true });
  if (!process.env.SKIP_TYPES) run('typescript/bin/tsc', '-p', 'tsconfig.declarations.json');
  run('tsup/dist/cli-default.js');
  rmSync('dist/declarations', { recursive: true, force: true });
  // Splitting leaves imports that only fix the order of side effects. There are none, and bundlers warn about them.
  for (const file of readdirSync('dist', { recursive: true }).filter((name) => name.endsWith('.js'))) {
    const path = join('dist', file);
    writeFileSync(path, readFileSync(path, 'utf8').replace(/^import "[./]+chunk-\w+\.js";\n/gm, ''));
  }
  for (const sheet of ['forms/style.css', 'admin/style.css']) {
    buildSync({ entryPoints: [sheet], outfile: `dist/${sheet}`, bundle: true, target: OLDEST_BROWSERS });
    // TypeScript checks that an import for its side effects resolves.
    writeFileSync(`dist/${sheet}.d.ts`, 'export {};\n');
  }
  if (!process.env.SKIP_TYPES) writeFileSync(STAMP, '');
}
