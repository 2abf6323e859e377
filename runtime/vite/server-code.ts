import type MagicString from 'magic-string';
import type { ESTree } from 'vite';
import { walkScoped } from './references';
import { errorAt, isFunction, keyOf, type Node, type NodeOf, parseModule, unwrap } from './syntax';
import { type Cut, findUnused } from './unused';

type Call = NodeOf<'CallExpression'>;

const ROUTER = /^haversack\/router(\/server)?$/;

/** Finds the calls of one of the router's functions, under whatever name it was imported. */
function findCalls(program: ESTree.Program, exported: string): [call: Call, parent: Node | undefined][] {
  const [names, namespaces] = [new Set<string>(), new Set<string>()];
  for (const statement of program.body) {
    if (statement.type !== 'ImportDeclaration' || !ROUTER.test(statement.source.value)) continue;
    for (const specifier of statement.specifiers) {
      if (specifier.type === 'ImportNamespaceSpecifier') namespaces.add(specifier.local.name);
      else if ('imported' in specifier && 'name' in specifier.imported && specifier.imported.name === exported)
        names.add(specifier.local.name);
    }
  }
  const calls: [Call, Node | undefined][] = [];
  walkScoped(program, (node, parent, isLocal) => {
    if (node.type !== 'CallExpression') return;
    const callee = unwrap(node.callee);
    const isMember =
      callee.type === 'MemberExpression' && 'name' in callee.property && callee.property.name === exported;
    const head = isMember ? callee.object : callee;
    if (head.type === 'Identifier' && (isMember ? namespaces : names).has(head.name) && !isLocal(head.name))
      calls.push([node, parent]);
  });
  return calls;
}

/** Gives each form action the name of its variable or property, by which browser and server know it. */
export function nameActions(program: ESTree.Program, output: MagicString): void {
  const named = new Set<Node>(findCalls(program, 'serverOnly').map(([call]) => call));
  for (const [{ arguments: args }, parent] of findCalls(program, 'defineFormAction')) {
    const [handler, options] = args;
    const name =
      parent?.type === 'VariableDeclarator' && parent.id.type === 'Identifier'
        ? parent.id.name
        : parent && keyOf(parent);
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

  function removeFunction(node: Node, value: Node, text: string): void {
    const definition = definitionOf(unwrap(value));
    if (standIns.has(definition) || definition.type === 'Literal') return;
    remove(node, text);
    // It may be exported too, which would keep it.
    if (definition !== unwrap(value) && isFunction(definition) && definition.body) remove(definition.body, '{}');
  }

  for (const [call] of findCalls(program, 'page')) {
    for (const property of call.arguments[1] ? propertiesOf(call.arguments[1]) : []) {
      if (keyOf(property) === 'load') removeFunction(property, property.value, 'load:1');
    }
  }
  for (const [call] of findCalls(program, 'defineFormAction')) {
    const [handler, options] = call.arguments;
    if (handler) removeFunction(handler, handler, '0');
    for (const property of options ? propertiesOf(options) : []) {
      if (keyOf(property) === 'schema' && (property.value as Node).type !== 'Literal') remove(property, 'schema:0');
    }
  }
  return removed.size > 0 ? blank(code, [...cuts, ...findUnused(program, code, removed)]) : code;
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
