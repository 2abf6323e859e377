import { fileURLToPath } from 'node:url';
import { haversack } from 'haversack/vite';
import { build, type Rollup } from 'vite';

/** Built files by their path, such as `admin/index.html`. */
export type Pages = Map<string, string | Uint8Array>;

/** Bundles the browser side into memory. */
export async function buildPages(): Promise<Pages> {
  const root = fileURLToPath(new URL('..', import.meta.url));
  const input = ['index.html', 'admin/index.html', 'field/index.html', 'guide/index.html'].map((page) => root + page);
  const { output } = (await build({
    root,
    configFile: false,
    plugins: [haversack()],
    logLevel: 'warn',
    build: { write: false, rollupOptions: { input } },
  })) as Rollup.RollupOutput;
  return new Map(output.map((file) => [file.fileName, file.type === 'chunk' ? file.code : file.source]));
}
