import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { ENTRIES } from './entries.js';
import { readPages } from './pages.js';

const CODE = /'((?!haversack|application|text|image)[a-z]+\/[a-z-]+)'/g;

/** Lists each error code in the source with the page that explains it, and fails for one that none does. */
export function writeCodes() {
  const files = [...new Set(ENTRIES.map(({ source }) => source.split('/')[0]))]
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`))
    .filter((file) => /\.tsx?$/.test(file) && !/\.test|testing/.test(file));
  const codes = new Set(
    files.flatMap((file) => [...readFileSync(file, 'utf8').matchAll(CODE)].map((match) => match[1])),
  );
  const pages = readPages().filter(([path]) => /^docs-site\/[\w-]+\.md$/.test(path) && !path.endsWith('errors.md'));
  const groups = new Map();
  for (const code of [...codes].sort()) {
    const [prefix, name] = code.split('/');
    const inTable = ([, text]) => text.includes(`Code, after \`${prefix}/\``) && text.includes(`\`${name}\``);
    const inRow = ([, text]) => new RegExp(`^\\| [^|]*\`${code}\``, 'm').test(text);
    const [path] =
      pages.find(inTable) ?? pages.find(inRow) ?? pages.find(([, text]) => text.includes(`\`${code}\``)) ?? [];
    if (!path) throw new Error(`No page explains the error code ${code}.`);
    groups.set(prefix, [...(groups.get(prefix) ?? []), `[\`${code}\`](/${path.replace('docs-site/', '')})`]);
  }
  const rows = [...groups].map(([prefix, links]) => `| ${prefix} | ${links.join(', ')} |\n`);
  mkdirSync('docs-site/.vitepress/generated', { recursive: true });
  writeFileSync('docs-site/.vitepress/generated/codes.md', `| Area | Codes |\n| --- | --- |\n${rows.join('')}`);
}
