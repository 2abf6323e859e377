import { readFile } from 'node:fs/promises';
import { type Plugin, transform } from 'esbuild';

const FIELDS = `flags value readBy subs lastSub deps cursor run fn checkedAt owner source reader seen
  nextDep prevSub nextSub parent lastChild prev next cleanups context`.split(/\s+/);

/**
 * Gives the fields of the signal graph one-letter names, which an app's minifier cannot do. It applies only to
 * runtime/signals and runtime/ownership, so no other folder may touch those fields.
 */
export const shortenGraphFields: Plugin = {
  name: 'shorten-graph-fields',
  setup(build) {
    build.onLoad({ filter: /[\\/]runtime[\\/](signals|ownership)[\\/][^\\/]+\.ts$/ }, async ({ path }) => {
      const { code } = await transform(await readFile(path, 'utf8'), {
        loader: 'ts',
        mangleProps: new RegExp(`^(${FIELDS.join('|')})$`),
        mangleCache: Object.fromEntries(FIELDS.map((field, index) => [field, String.fromCharCode(97 + index)])),
      });
      return { contents: code, loader: 'ts' };
    });
  },
};
