import { type ESTree, parseSync } from 'vite';
import { HaversackError } from '../error';

export type Node = ESTree.Node;
export type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>;

const TYPE_KEYS = new Set([
  'typeAnnotation',
  'typeArguments',
  'typeParameters',
  'returnType',
  'superTypeArguments',
  'implements',
]);
const TYPE_DECLARATION = /^TS(InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction)$/;
const WRAPPER = /^(ParenthesizedExpression|ChainExpression|TS(As|Satisfies|NonNull)Expression|TSTypeAssertion)$/;

export function parseModule(code: string, file: string): ESTree.Program {
  const { program, errors } = parseSync(file, code, { sourceType: 'module' });
  const [error] = errors;
  if (error) throw errorAt('vite/syntax', error.message, code, file, error.labels[0]?.start ?? 0);
  return program;
}

export function errorAt(code: string, message: string, source: string, file: string, offset: number): HaversackError {
  return new HaversackError(code, `${file}:${source.slice(0, offset).split('\n').length}: ${message}`);
}

/** The nodes directly inside one, without those that are only types. */
export function childrenOf(node: Node): Node[] {
  if (TYPE_DECLARATION.test(node.type)) return [];
  return Object.entries(node).flatMap(([key, value]) =>
    TYPE_KEYS.has(key) ? [] : [value].flat().filter((child): child is Node => typeof child?.type === 'string'),
  );
}

/** Calls `visit` on a node and all inside it, but does not go into one for which it returns false. */
export function walk(node: Node, visit: (node: Node, parent?: Node) => unknown, parent?: Node): void {
  if (visit(node, parent) !== false) for (const child of childrenOf(node)) walk(child, visit, node);
}

/** An expression without its parentheses and type assertions. */
export function unwrap(node: Node): Node {
  return WRAPPER.test(node.type) ? unwrap((node as NodeOf<'ParenthesizedExpression'>).expression) : node;
}

export function isFunction(node: Node): node is NodeOf<'ArrowFunctionExpression'> | ESTree.Function {
  return /^(ArrowFunctionExpression|FunctionExpression|FunctionDeclaration)$/.test(node.type);
}

/** The name of an object's property, where that is written out. */
export function keyOf(property: Node): string | undefined {
  if (property.type !== 'Property') return;
  const { key, computed } = property;
  return key.type === 'Literal' ? String(key.value) : !computed && key.type === 'Identifier' ? key.name : undefined;
}
