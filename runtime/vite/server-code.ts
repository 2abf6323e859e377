import type MagicString from 'magic-string';
import type { ESTree } from 'vite';
import { namesIn, referencesIn, walkScoped } from './references';
import { errorAt, keyOf, type Node, type NodeOf, parseModule, unwrap, walk } from './syntax';
import { type Cut, findUnused } from './unused';

type Call = NodeOf<'CallExpression'>;

const ROUTER = /^haversack\/router(\/server)?$/;

/** Finds the calls of one of the router's functions, under whatever name it was imported. */
function findCalls(program: ESTree.Program, exported: string): [call: Call, isLocal: (name: string) => boolean][] {
  const [names, namespaces] = [new Set<string>(), new Set<string>()];
  for (const statement of program.body) {
    if (statement.type !== 'ImportDeclaration' || !ROUTER.test(statement.source.value)) continue;
    for (const specifier of statement.specifiers) {
      if (specifier.type === 'ImportNamespaceSpecifier') namespaces.add(specifier.local.name);
      else if ('imported' in specifier && 'name' in specifier.imported && specifier.imported.name === exported)
        names.add(specifier.local.name);
    }
  }
  const calls: [Call, (name: string) => boolean][] = [];
  walkScoped(program, (node, _, isLocal) => {
    if (node.type !== 'CallExpression') return;
    const callee = unwrap(node.callee);
    const isMember =
      callee.type === 'MemberExpression' && 'name' in callee.property && callee.property.name === exported;
    const head = isMember ? callee.object : callee;
    if (head.type === 'Identifier' && (isMember ? namespaces : names).has(head.name) && !isLocal(head.name))
      calls.push([node, isLocal]);
  });
  return calls;
}

/** Gives each form action the name of its variable or property, by which browser and server know it. */
export function nameActions(program: ESTree.Program, output: MagicString): void {
  const named = new Set<Node>(findCalls(program, 'serverOnly').map(([call]) => call));
  const names = new Map<Node, string | undefined>();
  walk(program, (node) => {
    if (node.type === 'Property') names.set(unwrap(node.value), keyOf(node));
    if (node.type === 'VariableDeclarator' && node.init) names.set(unwrap(node.init), namesIn(node.id)[0]);
  });
  for (const [call] of findCalls(program, 'defineFormAction')) {
    const [[handler, options], name] = [call.arguments, names.get(call)];
    if (!name || !handler || named.has(unwrap(handler))) continue;
    const start = `{ name: ${JSON.stringify(name)}`;
    if (options) output.appendLeft(options.start, `${start}, ...(`).appendLeft(options.end, ') }');
    else output.appendLeft(handler.end, `, ${start} }`);
  }
}

/**
 * A module without its pages' loads, its form actions' handlers and schemas, and what only those use. What is
 * removed turns into spaces, so the rest keeps its lines and columns.
 */
export function removeServerCode(code: string, file: string): string {
  const program = parseModule(code, file);
  const removed = new Set<Node>();
  const cuts: Cut[] = [];
  const standIns = new Set<Node>(findCalls(program, 'serverOnly').map(([call]) => call));

  /** What a name stands for, if the module itself says so. */
  function definitionOf(node: Node): Node {
    if (node.type !== 'Identifier') return node;
    for (const statement of program.body) {
      const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
      if (declaration?.type === 'FunctionDeclaration' && declaration.id?.name === node.name) return declaration;
      for (const { id, init } of declaration?.type === 'VariableDeclaration' ? declaration.declarations : []) {
        if (init && id.type === 'Identifier' && id.name === node.name) return unwrap(init);
      }
    }
    return node;
  }

  function propertiesOf(given: Node): NodeOf<'Property'>[] {
    const object = definitionOf(unwrap(given));
    if (object.type === 'ObjectExpression') {
      return object.properties.flatMap((each) =>
        each.type === 'SpreadElement' ? propertiesOf(each.argument) : [each],
      );
    }
    const message = "Cannot tell which of these options are the server's. Write them as an object in this file.";
    throw errorAt('vite/opaque-options', message, code, file, given.start);
  }

  function remove(node: Node, text: string): void {
    if (removed.has(node)) return;
    removed.add(node);
    cuts.push([node.start, node.end, text]);
  }

  const definitions = new Map<string, Node>();
  function removeFunction(node: Node, value: Node, text: string, isLocal: (name: string) => boolean): void {
    const [given, definition] = [unwrap(value), definitionOf(unwrap(value))];
    if (standIns.has(definition) || definition.type === 'Literal') return;
    walkScoped(given, (inner, parent, isOwn) => {
      const isRun = inner === given || (parent?.type === 'CallExpression' && parent.callee === inner);
      if (inner.type !== 'Identifier' || !isRun || isOwn(inner.name) || !isLocal(inner.name)) return;
      const message = `"${inner.name}" comes from outside this call, so it would stay in the browser's code. Wrap the function instead, as in defineFormAction(signedIn(handler)).`;
      throw errorAt('vite/opaque-options', message, code, file, inner.start);
    });
    remove(node, text);
    if (given.type === 'Identifier' && definition !== given) definitions.set(given.name, definition);
  }

  for (const [call, isLocal] of findCalls(program, 'page')) {
    for (const property of call.arguments[1] ? propertiesOf(call.arguments[1]) : []) {
      if (keyOf(property) === 'load') removeFunction(property, property.value, 'load:1', isLocal);
    }
  }
  for (const [call, isLocal] of findCalls(program, 'defineFormAction')) {
    const [handler, options] = call.arguments;
    if (handler) removeFunction(handler, handler, '0', isLocal);
    for (const property of options ? propertiesOf(options) : []) {
      if (keyOf(property) === 'schema' && (property.value as Node).type !== 'Literal') remove(property, 'schema:0');
    }
  }
  // Being exported would keep a function, so it is emptied, unless the browser's part of the file uses it too.
  for (const [name, definition] of definitions) {
    const declared = program.body.flatMap((statement): Node[] =>
      statement.type === 'ExportNamedDeclaration' ? statement.specifiers : [],
    );
    walk(program, (node) => void (node.type === 'VariableDeclarator' && declared.push(node.id)));
    if (referencesIn(program, new Set([...removed, ...declared, definition])).includes(name)) continue;
    if (definition.type === 'FunctionDeclaration') remove(definition.body as Node, '{}');
    else remove(definition, '0');
  }
  assertNotHandedOn(program, code, file);
  return removed.size > 0 ? blank(code, [...cuts, ...findUnused(program, code, removed)]) : code;
}

/** Calls are found by their import, so those through another file's export would be missed. */
function assertNotHandedOn(program: ESTree.Program, code: string, file: string): void {
  for (const statement of program.body) {
    if (
      !('source' in statement) ||
      statement.type === 'ImportDeclaration' ||
      !ROUTER.test(statement.source?.value ?? '')
    )
      continue;
    const names = 'specifiers' in statement ? statement.specifiers.flatMap(({ local }) => namesIn(local)) : ['page'];
    if (statement.exportKind === 'type' || !names.some((name) => name === 'page' || name === 'defineFormAction'))
      continue;
    const message =
      'Import page and defineFormAction from haversack/router where they are called, and do not export them again.';
    throw errorAt('vite/opaque-options', message, code, file, statement.start);
  }
}

function blank(code: string, cuts: Cut[]): string {
  let [result, position] = ['', 0];
  for (const [start, end, text = ''] of cuts.toSorted((a, b) => a[0] - b[0] || b[1] - a[1])) {
    // It lies inside the last.
    if (start < position) continue;
    const spaces = code.slice(start, end).replace(/[^\r\n]/g, ' ');
    result += code.slice(position, start) + text + spaces.replace(new RegExp(`^ {0,${text.length}}`), '');
    position = end;
  }
  return result + code.slice(position);
}
