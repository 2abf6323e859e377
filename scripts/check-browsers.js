// Fails if the code that runs in a browser uses an API that one of the oldest browsers lacks, by MDN's data.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import ts from 'typescript';
import { OLDEST_BROWSERS } from './oldest-browsers.js';

const { api, javascript } = createRequire(import.meta.url)('@mdn/browser-compat-data');

/** The newer APIs that a file does without, where they are missing. */
const GUARDED = {
  'runtime/accessibility/confinement.ts': ['Element.checkVisibility'],
  'runtime/accessibility/focus-trap.ts': ['Element.checkVisibility'],
  'runtime/async/triggers.ts': ['requestIdleCallback', 'cancelIdleCallback'],
  'runtime/view/dom-adapter.ts': ['Element.moveBefore'],
  'forms/image/shrink-image.ts': ['CanvasRenderingContext2D.imageSmoothingQuality'],
};
const TITLES = { chrome: 'Chrome', firefox: 'Firefox', safari: 'Safari', ios: 'iOS' };

const NOT_IN_BROWSERS = /^(examples|runtime\/requests)\/|\/(server|vite)\//;

const split = (target) => /^([a-z]+)(.+)$/.exec(target).slice(1);
const parts = (version) => version.replace('≤', '').split('.').map(Number);
function isAtMost(version, limit) {
  const [[major, minor = 0], [topMajor, topMinor = 0]] = [parts(version), parts(limit)];
  return major < topMajor || (major === topMajor && minor <= topMinor);
}

function lacking({ support }) {
  return OLDEST_BROWSERS.filter((target) => {
    const [name, version] = split(target);
    return ![support[name === 'ios' ? 'safari_ios' : name]]
      .flat()
      .some(
        ({ version_added: added, version_removed: removed, flags, prefix, alternative_name: alias }) =>
          !(flags || prefix || alias) && added && isAtMost(added, version) && !(removed && isAtMost(removed, version)),
      );
  });
}

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
const paths = fileNames.map((name) => relative('.', name).replaceAll('\\', '/'));
const sources = paths.filter((path) => !NOT_IN_BROWSERS.test(path));
const program = ts.createProgram(sources, options);
const checker = program.getTypeChecker();

/** The name and support of what `symbol` stands for, if it is the platform's. `receiver` is what it is read from. */
function featureOf(symbol, receiver) {
  const declaration = symbol?.declarations?.find((each) => program.isSourceFileDefaultLibrary(each.getSourceFile()));
  if (!declaration) return;
  const { name } = symbol;
  if (!receiver) return { name, ...(api[name] ?? api.Window[name] ?? javascript.builtins[name])?.__compat };
  // A static member's owner is a variable, and a mixin's is known only from the receiver.
  const isStatic = ts.isTypeLiteralNode(declaration.parent);
  const declared = (isStatic ? declaration.parent.parent : declaration.parent).name?.text ?? receiver.getText();
  const type = checker.getNonNullableType(checker.getTypeAtLocation(receiver));
  for (const owner of [declared.replace(/^Readonly|Constructor$/g, ''), type.symbol?.name, 'HTMLElement', 'Element']) {
    const members = api[owner] ?? javascript.builtins[owner] ?? javascript.builtins.Intl[owner];
    const found = members?.[isStatic ? `${name}_static` : name] ?? members?.[name];
    if (found) return { name: `${owner}.${name}`, ...found.__compat };
  }
  return featureOf(symbol);
}

function featureAt(node) {
  if (ts.isPropertyAccessExpression(node)) return featureOf(checker.getSymbolAtLocation(node.name), node.expression);
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
    const name = (node.propertyName ?? node.name).getText();
    return featureOf(checker.getTypeAtLocation(node.parent).getProperty(name), node.parent);
  }
  if (ts.isIdentifier(node) && node.parent.name !== node && node.parent.propertyName !== node)
    return featureOf(checker.getSymbolAtLocation(node));
}

const faults = new Set();
const unused = new Set(Object.entries(GUARDED).flatMap(([path, names]) => names.map((name) => `${path}: ${name}`)));
for (const path of sources) {
  const visit = (node) => {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return;
    const feature = featureAt(node);
    const browsers = feature?.support ? lacking(feature) : [];
    if (browsers.length > 0) {
      const use = `${path}: ${feature.name}`;
      unused.delete(use);
      if (!GUARDED[path]?.includes(feature.name))
        faults.add(`${use} is not in ${browsers.join(', ')}. Do without it, or test for it and list it in GUARDED.`);
    }
    ts.forEachChild(node, visit);
  };
  visit(program.getSourceFile(path));
}
for (const use of unused) faults.add(`${use} is listed in GUARDED, and need not be.`);
const manual = readFileSync('docs-site/limits.md', 'utf8');
for (const [name, version] of OLDEST_BROWSERS.map(split))
  if (!manual.includes(`${TITLES[name]} ${version}`))
    faults.add(`docs-site/limits.md does not state ${TITLES[name]} ${version}.`);
if (faults.size > 0) {
  console.error([...faults].join('\n'));
  process.exit(1);
}
console.log(`${sources.length} files need nothing newer than ${OLDEST_BROWSERS.join(', ')}.`);
