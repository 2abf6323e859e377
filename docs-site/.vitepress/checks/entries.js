import { readFileSync } from 'node:fs';

const { exports } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'));

/** The import paths that people write by hand. */
export const ENTRIES = Object.entries(exports)
  .filter(([path, target]) => target.default?.endsWith('.js') && !path.includes('jsx'))
  .map(([path, target]) => ({
    name: `haversack${path.slice(1)}`,

    built: target.default,
    source: target.default.replace('./dist/', '').replace(/js$/, 'ts'),
  }));
