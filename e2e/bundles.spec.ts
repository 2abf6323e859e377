import { expect, test } from '@playwright/test';
import { build } from 'esbuild';

async function bundle(contents: string, conditions: string[] = []) {
  const options = { bundle: true, minify: true, write: false, format: 'esm', tsconfigRaw: {}, conditions } as const;
  return (await build({ ...options, stdin: { contents, resolveDir: process.cwd() } })).outputFiles[0]!.text;
}

test('inspect and its calls are in a development bundle only', async () => {
  const app = (line: string) => `import { inspect, signal } from 'haversack'; export const count = signal(0); ${line}`;
  const inspected = app("inspect(count, { label: 'watched-count' });");
  expect(await bundle(inspected, ['development'])).toMatch(/debugger[\s\S]*watched-count/);
  expect((await bundle(inspected)).length).toBe((await bundle(app(''))).length);
});
