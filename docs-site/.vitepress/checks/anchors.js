import { readdirSync, readFileSync } from 'node:fs';

/** VitePress fails on a link to a page that is missing. This does so for a missing heading too, outside the generated reference. */
export function checkAnchors(folder) {
  const pages = new Map(
    readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith('.html'))
      .map((file) => [`/${file}`, readFileSync(`${folder}/${file}`, 'utf8')]),
  );
  const dead = [...pages].flatMap(([path, html]) =>
    [...(path.startsWith('/api/') ? [] : html.matchAll(/<a href="([^":]*#[^"]+)"/g))].flatMap(([, href]) => {
      const { pathname, hash } = new URL(href, `http://site${path}`);
      return pages.get(pathname)?.includes(`id="${hash.slice(1)}"`) ? [] : `${path}: ${href}`;
    }),
  );
  if (dead.length > 0) throw new Error(`These links lead to no heading:\n${dead.join('\n')}`);
}
