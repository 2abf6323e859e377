import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const MODES = { bundler: 'esnext', node16: 'node16' };

/** Type-checks every import path, and a program, in `app`, where only the package is installed. */
export function checkTypes(app, run) {
  // Whoever imports the Vite plugin or the React hooks has that peer, whose types they use.
  const paths = Object.keys(exports).filter((path) => exports[path].types && !['./vite', './react'].includes(path));
  writeFileSync(join(app, 'paths.ts'), paths.map((path) => `import 'haversack${path.slice(1)}';\n`).join(''));
  copyFileSync('scripts/installed-types.tsx', join(app, 'program.tsx'));
  for (const [moduleResolution, module] of Object.entries(MODES)) {
    const compilerOptions = {
      module,
      moduleResolution,
      strict: true,
      skipLibCheck: false,
      noEmit: true,
      target: 'es2022',
      types: [],
      jsx: 'react-jsx',
      jsxImportSource: 'haversack',
    };
    writeFileSync(join(app, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['paths.ts', 'program.tsx'] }));
    run(app, process.execPath, resolve('node_modules/typescript/bin/tsc'));
  }
}
