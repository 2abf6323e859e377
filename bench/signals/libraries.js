import { readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';

const called = { read: '$1()', write: '$1($2)' };

const libraries = {
  haversack: { ...called, load: () => import('../../dist/runtime/index.js') },
  'alien-signals': {
    ...called,
    async load() {
      const alien = await import('alien-signals');
      const batch = (fn) => {
        alien.startBatch();
        try {
          return fn();
        } finally {
          alien.endBatch();
        }
      };
      return { ...alien, batch };
    },
  },
  '@preact/signals-core': { read: '$1.value', write: '($1.value = $2)', load: () => import('@preact/signals-core') },
};

export const libraryNames = Object.keys(libraries);

/** Loads a private copy of the cases, written in one library's own syntax. */
export async function loadCases(name) {
  const { read, write, load } = libraries[name];
  const source = readFileSync(new URL('cases.js', import.meta.url), 'utf8');
  const code = transformSync(source, { legalComments: 'none' })
    .code.replace(/\bread\(((?:[^()]|\([^()]*\))+)\)/g, read)
    .replace(/\bwrite\(([^,]+), (\w+)\)/g, write);
  const { defineCases } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  return defineCases(await load());
}
