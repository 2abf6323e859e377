// Compares the built package's public names and signatures with api-report.txt. `--update` rewrites the report.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';

const REPORT = 'api-report.txt';
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.entries(exports).filter(([, target]) => target.types);
const program = ts.createProgram(
  entries.map(([, { types }]) => types),
  { module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });
const original = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const isValue = (symbol) =>
  original(symbol).flags & ts.SymbolFlags.Value && !symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
// The bundler numbers names that clash, as in `Options$1`, in an order that is no part of the API.
const unnumbered = (text) => text.replace(/(\w)\$\d+\b/g, '$1');

/** A symbol's top-level declarations in the package. */
const declarationsOf = (symbol) =>
  (symbol.declarations ?? []).filter(
    (node) =>
      resolve(node.getSourceFile().fileName).startsWith(resolve('dist')) &&
      (ts.isVariableDeclaration(node) || (node.parent && ts.isSourceFile(node.parent))),
  );

/** Every symbol that is exported, or that an exported one refers to, however indirectly. */
const reached = new Set();
function reach(symbol) {
  if (reached.has(symbol) || declarationsOf(symbol).length === 0) return;
  reached.add(symbol);
  const visit = (node) => {
    const used = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (used) reach(original(used));
    ts.forEachChild(node, visit);
  };
  declarationsOf(symbol).forEach(visit);
}

async function listNames([path, { types, default: code }]) {
  const file = program.getSourceFile(types);
  if (!file) throw new Error(`${types} is missing. Run \`npm run build\`.`);
  const module = checker.getSymbolAtLocation(file);
  const symbols = module ? checker.getExportsOfModule(module) : [];
  const values = code.endsWith('.js') ? Object.keys(await import(pathToFileURL(code))) : [];
  const typed = symbols.filter(isValue).map(({ name }) => name);
  const odd = [...values, ...typed].find((name) => values.includes(name) !== typed.includes(name));
  if (odd) throw new Error(`The code and the types of ${path} disagree on whether ${odd} is a value.`);
  const names = symbols.map((symbol) => {
    reach(original(symbol));
    const declared = unnumbered(original(symbol).name);
    return `  ${symbol.name}${declared === symbol.name ? '' : ` = ${declared}`}${isValue(symbol) ? '' : ' (type)'}`;
  });
  return [`haversack${path.slice(1)}`, ...names.sort()].join('\n');
}

const paths = await Promise.all(entries.map(listNames));
const print = (node) =>
  unnumbered(printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/^declare /, ''));
const signatures = [...reached].map((symbol) => declarationsOf(symbol).map(print).join('\n'));
const report = `${['# Import paths and their names', ...paths, '# Signatures', ...new Set(signatures.sort())].join('\n\n')}\n`;

if (process.argv.includes('--update')) writeFileSync(REPORT, report);
else if (report !== readFileSync(REPORT, 'utf8')) {
  console.error(spawnSync('diff', ['-u', REPORT, '-'], { input: report, encoding: 'utf8' }).stdout ?? '');
  throw new Error('The public API changed. If no existing program breaks, run `npm run api -- --update`.');
}
