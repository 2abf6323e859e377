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

test('the image widget is in a bundle only if it is imported', async () => {
  const app = "export * from 'haversack/forms'; export * from 'haversack/forms/zod'; export * from 'haversack/admin';";
  const traces = async (contents: string) => (await bundle(contents)).match(/Take a photo|drawImage/g);
  expect(await traces(app)).toBeNull();
  expect(await traces(`${app} export * from 'haversack/forms/image';`)).toHaveLength(2);
});
