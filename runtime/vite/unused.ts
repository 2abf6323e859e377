import type { ESTree } from 'vite';
import { namesIn, referencesIn } from './references';
import type { Node } from './syntax';

/** A range of the source to blank, and what to write at its start. */
export type Cut = [start: number, end: number, text?: string];

/** Finds the imports and the module's own declarations that only the `removed` code leads to. */
export function findUnused(program: ESTree.Program, code: string, removed: ReadonlySet<Node>): Cut[] {
  const declarations = new Map<string, Node>();
  const roots: Node[] = [];
  for (const statement of program.body) {
    const parts = partsOf(statement);
    if (parts.length === 0 && statement.type !== 'ImportDeclaration') roots.push(statement);
    for (const part of parts) for (const name of namesOf(part)) declarations.set(name, part);
  }

  function reach(from: Node[], skipped?: ReadonlySet<Node>): Set<Node> {
    const reached = new Set(from);
    for (const node of reached) {
      if (node.type.startsWith('Import')) continue;
      for (const name of referencesIn(node, skipped)) reached.add(declarations.get(name) ?? node);
    }
    return reached;
  }

  const fromServer = reach([...removed]);
  // A declaration that nothing uses may be there for what it does, so it stays, and keeps what it needs.
  const standing = [...declarations.values()].filter(
    (node) => !fromServer.has(node) && !node.type.startsWith('Import'),
  );
  const kept = reach([...roots, ...standing], removed);
  const isUnused = (node: Node): boolean => fromServer.has(node) && !kept.has(node);

  return program.body.flatMap((statement): Cut[] => {
    const parts = partsOf(statement);
    if (!parts.some(isUnused)) return [];
    if (!parts.some((part) => kept.has(part))) return [[statement.start, statement.end, ';']];
    return parts.filter(isUnused).map((part) => cutPart(part, code));
  });
}

function partsOf(statement: Node): Node[] {
  if (statement.type === 'ImportDeclaration') return statement.specifiers;
  if (statement.type === 'VariableDeclaration') return statement.declarations;
  return namesIn(statement).length > 0 ? [statement] : [];
}

function namesOf(part: Node): string[] {
  return 'local' in part ? namesIn(part.local) : namesIn(part);
}

/** Takes one item out of a statement whose others stay. */
function cutPart(part: Node, code: string): Cut {
  if (part.type === 'VariableDeclarator') return [part.start, part.end, '[]=[]'];
  if (part.type === 'ImportNamespaceSpecifier') return [part.start, part.end, '{}'];
  return [part.start, part.end + (/^\s*,/.exec(code.slice(part.end))?.[0].length ?? 0)];
}
