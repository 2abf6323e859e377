import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { readPages, readSnippets } from './pages.js';

const FOLDER = 'docs-site/.vitepress/generated/snippets';

/** Type-checks every TypeScript block, and the demos, against the built package. A page's blocks can import each other. */
export function checkSnippets() {
  rmSync(FOLDER, { recursive: true, force: true });
  for (const [path, text] of readPages()) {
    const snippets = readSnippets(text).filter(({ language }) => /^tsx?$/.test(language));
    if (snippets.length === 0) continue;
    const folder = `${FOLDER}/${path}`;
    mkdirSync(folder, { recursive: true });
    cpSync('docs-site/.vitepress/stand-ins', folder, { recursive: true });
    for (const { language, code, file, line } of snippets) {
      // Blank lines in front, so that an error's line is the page's.
      writeFileSync(`${folder}/${file ?? `line-${line}.${language}`}`, `${'\n'.repeat(line)}${code}export {};\n`);
    }
  }
  const { status, stdout } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'docs-site'], {
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`The manual has type errors.\n${stdout.replaceAll(`${FOLDER}/`, '')}`);
}
