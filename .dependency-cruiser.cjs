/** Each folder of the package, and the others that it may import. */
const LAYERS = {
  runtime: [],
  model: ['runtime'],
  forms: ['runtime', 'model'],
  store: ['runtime'],
  router: ['runtime', 'model'],
  http: ['runtime', 'model'],
  offline: ['runtime', 'model', 'http'],
  admin: ['runtime', 'model', 'forms', 'forms/zod', 'store', 'router', 'http', 'offline'],
};

const PACKAGE = `^(${Object.keys(LAYERS).join('|')})/`;
const TESTS = '\\.test(-d)?\\.tsx?$|(^|/)testing/';
const rule = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    ...Object.entries(LAYERS).map(([folder, allowed]) =>
      rule(
        `${folder}-imports-only-lower-layers`,
        { path: `^${folder}/`, pathNot: TESTS },
        { path: PACKAGE, pathNot: [`^${folder}/`, ...allowed.map((lower) => `^${lower}/(index|internal)\\.ts$`)] },
      ),
    ),
    rule(
      'admin-uses-public-entries-only',
      { path: '^admin/', pathNot: TESTS },
      { path: '/internal\\.ts$', pathNot: '^model/' },
    ),
    rule('no-cycles-of-types', { path: '^(model|forms)/' }, { circular: true }),
    rule(
      'no-cycles',
      { path: PACKAGE },
      { circular: true, viaOnly: { dependencyTypesNot: ['type-only', 'type-import', 'dynamic-import'] } },
    ),
    rule(
      'no-node-in-browser-code',
      { path: PACKAGE, pathNot: [TESTS, '/(server|vite)/'] },
      { dependencyTypes: ['core'] },
    ),
    rule('no-server-in-browser-code', { path: PACKAGE, pathNot: [TESTS, '/server/'] }, { path: `${PACKAGE}server/` }),
    rule('no-test-code-in-source', { path: PACKAGE, pathNot: TESTS }, { path: [TESTS, '^(examples|e2e|bench)/'] }),
    rule(
      'public-paths-only',
      { path: '^(examples|e2e|bench|docs-site)/' },
      { path: PACKAGE, dependencyTypesNot: ['aliased-tsconfig'] },
    ),
  ],
  options: {
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules|^dist/' },
    exclude: { path: '^(bench|docs-site)/node_modules/' },
  },
};
