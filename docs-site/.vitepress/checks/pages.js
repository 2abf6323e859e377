import { readdirSync, readFileSync } from 'node:fs';

/** The pages that are written by hand, as `[path, text]`. Paths are from the repository's root. */
export function readPages() {
  const paths = ['docs-site', 'docs-site/guides'].flatMap((folder) =>
    readdirSync(folder).map((file) => `${folder}/${file}`),
  );
  return ['README.md', ...paths.filter((path) => path.endsWith('.md'))].map((path) => [
    path,
    readFileSync(path, 'utf8'),
  ]);
}

/** A page's code blocks. One whose first line is a comment that names a file is that file. */
export function readSnippets(text) {
  return [...text.matchAll(/^```(\w+)\n(.*?)^```/gms)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    file: /^(?:\/\/|<!--) ([\w.]+\.(?:tsx?|json|html))\b/.exec(code)?.[1],
    line: text.slice(0, index).split('\n').length,
  }));
}
