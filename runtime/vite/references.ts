import { childrenOf, isFunction, type Node, walk } from './syntax';

/** The names that a pattern or a declaration binds. */
export function namesIn(node: Node | null | undefined): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'VariableDeclaration':
      return node.declarations.flatMap(namesIn);
    case 'VariableDeclarator':
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
      return namesIn(node.id);
    case 'ObjectPattern':
      return node.properties.flatMap(namesIn);
    case 'ArrayPattern':
      return node.elements.flatMap(namesIn);
    case 'Property':
      return namesIn(node.value);
    case 'AssignmentPattern':
      return namesIn(node.left);
    case 'RestElement':
      return namesIn(node.argument);
    case 'TSParameterProperty':
      return namesIn(node.parameter);
    default:
      return [];
  }
}

/** The names that a node binds for the code inside it. */
function scopeOf(node: Node): string[] {
  if (node.type === 'BlockStatement' || node.type === 'StaticBlock') return node.body.flatMap(namesIn);
  if (node.type === 'SwitchStatement') return node.cases.flatMap(({ consequent }) => consequent.flatMap(namesIn));
  if (node.type === 'CatchClause') return namesIn(node.param);
  if (node.type === 'ClassExpression') return namesIn(node.id);
  if (/^For(In|Of)?Statement$/.test(node.type))
    return childrenOf(node)
      .filter(({ type }) => type === 'VariableDeclaration')
      .flatMap(namesIn);
  if (!isFunction(node)) return [];
  const names = [...node.params.flatMap(namesIn), ...(node.type === 'FunctionExpression' ? namesIn(node.id) : [])];
  walk(node, (inner) => {
    if (inner.type === 'VariableDeclaration' && inner.kind === 'var') names.push(...namesIn(inner));
    return inner === node || !isFunction(inner);
  });
  return names;
}

/** Whether an identifier in this place only names a property, a label or an attribute. */
function isName(node: Node, parent: Node): boolean {
  const { key, property, label, exported, computed } = parent as unknown as Record<string, unknown>;
  if (parent.type === 'JSXAttribute' || parent.type === 'JSXNamespacedName') return true;
  if (node.type === 'JSXIdentifier' && parent.type !== 'JSXMemberExpression') return /^[a-z]/.test(node.name);
  // In `{ db }` the key and the value may be one node.
  if (parent.type === 'Property' && parent.value === node) return false;
  if (parent.type === 'ExportSpecifier') return node !== parent.local;
  return node === label || node === exported || (!computed && (node === key || node === property));
}

/** Calls `visit` on `root` and all inside it that is not skipped, with the names that are bound locally there. */
export function walkScoped(
  root: Node,
  visit: (node: Node, parent: Node | undefined, isLocal: (name: string) => boolean) => unknown,
): void {
  const enter = (node: Node, parent: Node | undefined, isOuter: (name: string) => boolean): void => {
    if (visit(node, parent, isOuter) === false) return;
    const own = scopeOf(node);
    const isLocal = own.length > 0 ? (name: string) => own.includes(name) || isOuter(name) : isOuter;
    for (const child of childrenOf(node)) enter(child, node, isLocal);
  };
  enter(root, undefined, () => false);
}

/** The module-level names that some code uses as values, outside the `skipped` nodes. */
export function referencesIn(root: Node, skipped: ReadonlySet<Node> = new Set()): string[] {
  const names: string[] = [];
  walkScoped(root, (node, parent, isLocal) => {
    if (skipped.has(node) || (node as { exportKind?: string }).exportKind === 'type') return false;
    if (node.type !== 'Identifier' && node.type !== 'JSXIdentifier') return;
    if (!(parent && isName(node, parent)) && !isLocal(node.name)) names.push(node.name);
  });
  return names;
}

/** The names that are assigned to anywhere in a module. */
export function findReassigned(program: Node): Set<string> {
  const names = new Set<string>();
  walk(program, (node) => {
    const target =
      node.type === 'UpdateExpression' ? node.argument : node.type === 'AssignmentExpression' ? node.left : undefined;
    const inLoop = (node.type === 'ForOfStatement' || node.type === 'ForInStatement') && node.left;
    for (const name of namesIn(target ?? (inLoop || undefined))) names.add(name);
  });
  return names;
}

/** Those of `names` that some code reads at once, and that no function in it uses. */
export function readAtOnce(nodes: Node[], names: ReadonlySet<string>): string[] {
  const shared = new Set<string>();
  for (const root of nodes) {
    walk(root, (node) => {
      if (isFunction(node) || node.type === 'UpdateExpression' || node.type === 'AssignmentExpression') {
        for (const name of referencesIn(node)) shared.add(name);
      }
      return !isFunction(node);
    });
  }
  return [...new Set(nodes.flatMap((node) => referencesIn(node)))].filter(
    (name) => names.has(name) && !shared.has(name),
  );
}
