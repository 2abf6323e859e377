import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { haversack } from 'haversack/vite';
import { build, createServer } from 'vite';
import { afterEach, describe, expect, it } from 'vitest';

let root: string;
afterEach(() => rmSync(root, { recursive: true }));

const DB =
  "globalThis.connect?.('PLANTED_IN_IMPORT'); export const db = globalThis.db; export default db; export type Row = 1;";

async function bundle(main: string, ssr = false) {
  root = mkdtempSync(join(tmpdir(), 'haversack-vite-'));
  const files = { 'main.tsx': main, 'db.ts': DB, 'shared.ts': "export const label = 'KEPT_LABEL', key = 'the key';" };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(root, name), text);
  const rolldownOptions = {
    input: join(root, 'main.tsx'),
    external: [/^(haversack|react)/],
    preserveEntrySignatures: 'strict',
  } as const;
  const options = { write: false, minify: false, sourcemap: true, ssr, rolldownOptions };
  const { output } = (await build({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [haversack()],
    build: options,
  })) as any;
  return {
    code: output[0].code as string,
    map: output[0].map,
    all: output.map((file: any) => file.code ?? file.source).join('\n'),
  };
}

describe('server code', () => {
  const HEAD = "import { defineFormAction, page } from 'haversack/router';";
  const CASES = {
    inline: `${HEAD} import { db, Row } from './db'; import { key, label } from './shared';
      export const a = page('/', { async load() { return db.get('PLANTED', key) }, view: ({ db }: { db: Row }) => <p db="">{db.db}{label}</p> });`,
    'through helpers': `${HEAD} import db from './db'; import { label } from './shared';
      const KEY = 'PLANTED', title = label; const client = db.open(KEY);
      function find(n) { return n ? find(n - 1) : client.get() }
      const load = () => find(2); export const a = page('/', { load, title });`,
    'exported, with options apart': `import * as router from 'haversack/router'; import * as data from './db';
      export async function load() { return data.db.get('PLANTED') }
      const base = { 'load': load } satisfies object; export const a = router.page('KEPT_LABEL', { ...base });`,
    'wrapped and exported': `${HEAD} import { db } from './db'; const signedIn = (load) => load;
      export const load = signedIn(() => db.get('PLANTED')), a = page('KEPT_LABEL', { load });`,
    'an action and its schema': `import { defineFormAction as act } from 'haversack/router/server'; import { db } from './db';
      export const a = act(async () => (await import('./db')).db.put('PLANTED'), { schema: db.schema('PLANTED'), name: 'KEPT_LABEL' });`,
  };

  it.each(Object.entries(CASES))(
    "is in the server's bundle, and not in the browser's or its source map: %s",
    async (_, main) => {
      const { all, code } = await bundle(main);
      expect(all).not.toContain('PLANTED');
      expect(code).toContain('KEPT_LABEL');
      rmSync(root, { recursive: true });
      expect((await bundle(main, true)).code).toMatch(/PLANTED_IN_IMPORT[\s\S]*PLANTED"/);
    },
  );

  it('leaves what the browser uses too, and functions that only share a name', async () => {
    const { code } = await bundle(`${HEAD} import { db } from './db';
      export const a = page('/', { load: () => db.a, view: () => ({ db }) });
      export const b = (page) => page('/', { load: () => 'NOT_OURS' });`);
    expect(code).toMatch(/PLANTED_IN_IMPORT[\s\S]*NOT_OURS/);
  });

  it.each([false, true])('names actions alike on either side (server: %s)', async (ssr) => {
    const { code } = await bundle(
      `${HEAD} export const send = defineFormAction(() => 1) as object, more = { undo: defineFormAction(() => { return<p /> }, { resetOnSuccess: true }) };`,
      ssr,
    );
    expect(code).toMatch(/name: "send"[\s\S]*name: "undo",\s*resetOnSuccess/);
  });

  it('is not in what the dev server sends, source map included', async () => {
    await bundle(CASES.inline);
    const options = {
      root,
      configFile: false,
      logLevel: 'silent',
      server: { middlewareMode: true, ws: false, watch: null },
    } as const;
    const stub = {
      name: 'stub',
      resolveId: (id: string) => (id.startsWith('haversack') ? { id, external: true } : undefined),
    };
    const server = await createServer({
      ...options,
      plugins: [haversack(), stub],
      optimizeDeps: { noDiscovery: true },
    });
    const sent = JSON.stringify(await server.transformRequest('/main.tsx'));
    await server.close();
    expect([sent.includes('sourcesContent'), sent.includes('PLANTED')]).toEqual([true, false]);
  });

  it('keeps a load that the view calls too', async () => {
    expect(
      (
        await bundle(
          `${HEAD} export function load() { return 'SHARED' } export const a = page('/', { load, view: () => load() });`,
        )
      ).code,
    ).toContain('SHARED');
  });

  it.each([
    ["export const list = (load) => page('/', { load });", '"load" comes from outside'],
    ['export const act = (run) => defineFormAction((data) => run(data));', '"run" comes from outside'],
    ["export { page as route } from 'haversack/router';", 'do not export them again'],
  ])('fails the build for %s', async (line, message) => {
    await expect(bundle(HEAD + line)).rejects.toThrow(message);
  });

  it('fails the build where it cannot tell what to remove', async () => {
    await expect(bundle(`${HEAD}\nexport const make = (options) => page('/', options);`)).rejects.toThrow(
      'main.tsx:2: Cannot tell which',
    );
  });
});

describe('JSX', () => {
  it('maps each expression back to its line and column', async () => {
    const main =
      "export const View = (props) => (\n  <div title='é😀'>\n    <b class={props.first()}>\n\n   {props.second()}</b>\n  </div>\n);";
    const { code, map } = await bundle(main);
    for (const text of ['props.first', 'props.second']) {
      const place = (source: string) =>
        source.split('\n').flatMap((line, i) => (line.includes(text) ? [i, line.indexOf(text)] : []));
      const { originalLine, originalColumn } = new SourceMap(map).findEntry(
        ...(place(code) as [number, number]),
      ) as any;
      expect([originalLine, originalColumn]).toEqual(place(main));
    }
  });

  it("leaves another library's JSX alone", async () => {
    expect((await bundle('/** @jsxImportSource react */ export const a = <p />;')).code).not.toContain('haversack/');
  });

  it('names the line of a syntax error', async () => {
    await expect(bundle('\nexport const a = <p></b>;')).rejects.toThrow('main.tsx:2:');
  });
});
