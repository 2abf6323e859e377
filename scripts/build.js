// Builds dist/. With --if-stale, does nothing unless a source file is newer than the last build.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const STAMP = 'node_modules/.haversack-built';
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const folders = new Set(Object.values(exports).flatMap((target) => target.default?.split('/')[2] ?? []));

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
  const tsup = createRequire(import.meta.url).resolve('tsup/dist/cli-default.js');
  execFileSync(process.execPath, [tsup], { stdio: ['ignore', 2, 2] });
  // Splitting leaves imports that only fix the order of side effects. There are none, and bundlers warn about them.
  for (const file of readdirSync('dist', { recursive: true }).filter((name) => name.endsWith('.js'))) {
    const path = join('dist', file);
    writeFileSync(path, readFileSync(path, 'utf8').replace(/^import "[./]+chunk-\w+\.js";\n/gm, ''));
  }
  copyFileSync('admin/style.css', 'dist/admin/style.css');
  // TypeScript checks that an import for its side effects resolves.
  writeFileSync('dist/admin/style.css.d.ts', 'export {};\n');
  if (!process.env.SKIP_TYPES) writeFileSync(STAMP, '');
}
