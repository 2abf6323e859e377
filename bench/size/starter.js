import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';

const dist = (file) => fileURLToPath(new URL(`../../dist/${file}`, import.meta.url));

/** What a browser fetches to show the starter's first screen, besides Zod: its HTML, styles and scripts, gzipped. */
export async function measureStarter() {
  const { output } = await build({
    root: 'examples/starter',
    logLevel: 'error',
    configFile: false,
    plugins: [(await import('../../dist/runtime/vite/index.js')).haversack()],
    resolve: {
      alias: [
        { find: /^haversack$/, replacement: dist('runtime/index.js') },
        { find: 'haversack/jsx-runtime', replacement: dist('runtime/jsx-runtime.js') },
        { find: 'haversack/admin/style.css', replacement: dist('admin/style.css') },
        { find: /^haversack\/(.+)$/, replacement: dist('$1/index.js') },
      ],
    },
    build: { write: false, rolldownOptions: { external: ['zod'] } },
  });
  const page = output.find(({ fileName }) => fileName === 'index.html');
  const files = [page, ...output.filter(({ fileName }) => page.source.includes(fileName))];
  return files.reduce((total, file) => total + gzipSync(file.code ?? file.source, { level: 9 }).length, 0);
}
