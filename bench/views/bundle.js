import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { transformSync } from '@babel/core';
import { build } from 'vite';
import { haversack } from '../../dist/runtime/vite/index.js';

const here = (file) => fileURLToPath(new URL(file, import.meta.url));

const solid = {
  name: 'solid',
  enforce: 'pre',
  load: (id) =>
    id.endsWith('solid.jsx')
      ? transformSync(readFileSync(id, 'utf8'), { presets: [createRequire(import.meta.url)('babel-preset-solid')] })
          .code
      : undefined,
};

export const LIBRARIES = {
  'By hand': ['by-hand.js'],
  Solid: ['solid.jsx', solid],
  Compiled: ['haversack.jsx', haversack()],
  Uncompiled: ['haversack.jsx'],
};

/** A production build of one library's table, as Vite makes it. */
export async function bundle([file, ...plugins], minify = true) {
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    plugins,
    oxc: { jsx: { runtime: 'automatic', importSource: 'haversack' } },
    resolve: {
      alias: {
        'haversack/jsx-runtime': here('../../dist/runtime/jsx-runtime.js'),
        haversack: here('../../dist/runtime/index.js'),
      },
    },
    build: { write: false, minify, modulePreload: false, rolldownOptions: { input: here(file), tsconfig: false } },
  });
  return output[0].code;
}
