import { isFunction, type Node, type NodeOf, unwrap, walk } from './syntax';

const MAY_READ = /^(CallExpression|MemberExpression|TaggedTemplateExpression|NewExpression|SpreadElement)$/;

export function isJsx(node: Node): boolean {
  return node.type === 'JSXElement' || node.type === 'JSXFragment';
}

/** Whether evaluating `root` evaluates a node that passes `test`. Functions wait to be called. */
function evaluates(root: Node, test: (node: Node) => boolean, intoJsx: boolean): boolean {
  let found = false;
  walk(root, (node) => {
    found ||= test(node);
    return !found && !isFunction(node) && (intoJsx || !isJsx(node));
  });
  return found;
}

/** `await` and `yield` cannot be moved into a function. */
export function canWait(node: Node): boolean {
  return !evaluates(node, ({ type }) => type === 'AwaitExpression' || type === 'YieldExpression', true);
}

/** Whether an expression may read a signal: by a call, or through a getter. JSX inside it looks after itself. */
export function isDynamic(node: Node): boolean {
  return evaluates(node, ({ type }) => MAY_READ.test(type), false) && canWait(node);
}

export function holdsJsx(node: Node): boolean {
  return evaluates(node, isJsx, false);
}

/** The test and the branches of `a ? <b /> : c` or `a && <b />`, where the test is dynamic. */
export function toBranches(expression: Node): Node[] | undefined {
  const node = unwrap(expression);
  const parts =
    node.type === 'ConditionalExpression'
      ? [node.test, node.consequent, node.alternate]
      : node.type === 'LogicalExpression' && node.operator === '&&'
        ? [node.left, node.right]
        : [];
  return parts[0] && isDynamic(parts[0]) && canWait(node) && parts.slice(1).some(holdsJsx) ? parts : undefined;
}

/** The same for `a || <b />` and `a ?? <b />`. */
export function toFallback(expression: Node): NodeOf<'LogicalExpression'> | undefined {
  const node = unwrap(expression);
  const isFallback = node.type === 'LogicalExpression' && node.operator !== '&&';
  return isFallback && isDynamic(node.left) && canWait(node) && holdsJsx(node.right) ? node : undefined;
}
