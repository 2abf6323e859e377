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
