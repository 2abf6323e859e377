import { readFile } from 'node:fs/promises';
import MagicString from 'magic-string';
import { createFilter, type FilterPattern, type Plugin } from 'vite';
import { compileJsx } from './jsx';
import { nameActions, removeServerCode } from './server-code';
import { parseModule } from './syntax';

export interface HaversackPluginOptions {
  /** The files whose JSX is compiled. By default all, but those with another `@jsxImportSource` comment. */
  include?: FilterPattern;
  exclude?: FilterPattern;
}

const SCRIPT = /\.[cm]?[jt]sx?$/;
const JSX = /\.[jt]sx$/;
const OTHER_JSX = /@jsxImportSource\s+(?!haversack\b)/;
const USES_ROUTER = /["']haversack\/router(\/server)?["']/;

/**
 * Compiles JSX, so that expressions in it are live and its static parts are cloned, and keeps pages' loads and form
 * actions' handlers out of what the browser gets.
 * @example export default defineConfig({ plugins: [haversack()] });
 */
export function haversack({ include, exclude = /node_modules/ }: HaversackPluginOptions = {}): Plugin {
  const isCompiled = createFilter(include, exclude);
  return {
    name: 'haversack',
    enforce: 'pre',

    // As the file is loaded, and not only later, since a source map carries the text that was loaded.
    async load(id) {
      const [file = '', query = ''] = id.split('?');
      const isText = /(^|&)(raw|url|inline|worker|sharedworker)(&|$)/.test(query);
      if (this.environment.config.consumer !== 'client' || !SCRIPT.test(file) || isText || id[0] === '\0') return;
      const code = await readFile(file, 'utf8').catch(() => '');
      if (!USES_ROUTER.test(code)) return;
      const rest = removeServerCode(code, file);
      if (rest === code) return;
      this.addWatchFile(file);
      return rest;
    },

    async transform(given, id) {
      const file = id.split('?')[0] as string;
      const hasJsx = JSX.test(file) && isCompiled(file) && !OTHER_JSX.test(given);
      const usesRouter = SCRIPT.test(file) && USES_ROUTER.test(given);
      if (!hasJsx && !usesRouter) return;
      const code = usesRouter && this.environment.config.consumer === 'client' ? removeServerCode(given, file) : given;
      const [program, output] = [parseModule(code, file), new MagicString(code)];
      if (usesRouter) nameActions(program, output);
      if (hasJsx) await compileJsx(program, output);
      // Without its content, the dev server would fill the map in from the file, server code and all.
      const map = output.generateMap({ source: file, hires: 'boundary', includeContent: true });
      return { code: output.toString(), map: map.toString() };
    },
  };
}
