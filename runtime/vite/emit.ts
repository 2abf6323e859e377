import type { ESTree } from 'vite';
import type { Shape } from '../compiled/template';
import { canWait, holdsJsx, isDynamic, isJsx, toBranches, toFallback } from './expressions';
import { joinLines } from './jsx-text';
import { readAtOnce } from './references';
import { type Node, unwrap } from './syntax';

/** Output in the order of the source: new text, or an expression that stays. */
export type Piece = string | Node;

export interface Emitter {
  decode(text: string): string;
  sourceOf(node: Node): string;
  /** The variables that the module reassigns. */
  changing: ReadonlySet<string>;
  /** The local name of a function of the runtime. */
  helper(name: string): string;
  /** The name of the module's template of this shape. */
  template(shape: Shape): string;
}

type Element = ESTree.JSXElement;
/** Text, or an expression, which may be JSX. */
type Value = string | Node;

/** Elements that the engine treats in its own way, or whose making runs code. */
const NOT_CLONED = /^(script|template|option)$|-/i;
/** Props that are state, or that would start something in the original from which clones are made. */
const NOT_STATIC =
  /^(on|prop:|(ref|children|style|value|checked|selected|indeterminate|muted|src|srcset|poster|data|autoplay|is)$)/i;
const NEVER_LIVE = /^(on|ref$)/i;

const quote = (text: string): string => JSON.stringify(text);
const joined = (items: Piece[][]): Piece[] => items.flatMap((item, i) => (i > 0 ? [', ', ...item] : item));
const call = (emitter: Emitter, helper: string, ...args: Piece[][]): Piece[] => [
  `${emitter.helper(helper)}(`,
  ...joined(args),
  ')',
];

/** Puts off some code. A variable that is reassigned, such as a loop's counter, keeps the value that it has now. */
function thunk(emitter: Emitter, body: Piece[]): Piece[] {
  const kept = readAtOnce(
    body.filter((piece) => typeof piece !== 'string'),
    emitter.changing,
  ).join();
  return kept ? [`((${kept}) => () => (`, ...body, `))(${kept})`] : ['() => (', ...body, ')'];
}

export function emitJsx(emitter: Emitter, node: Node): Piece[] {
  if (node.type === 'JSXFragment') {
    const children = childrenOf(emitter, node).map((child) => emitChild(emitter, child));
    return call(emitter, '$jsx', [emitter.helper('Fragment')], ['{ children: [', ...joined(children), '] }']);
  }
  if (!isCloned(emitter, node)) return emitCall(emitter, node as Element);
  const holes: Piece[][] = [];
  return [`${emitter.template(toShape(emitter, node as Element, holes))}(`, ...joined(holes), ')'];
}

function tagOf(emitter: Emitter, { openingElement: { name } }: Element): string | undefined {
  const text = emitter.sourceOf(name);
  return name.type !== 'JSXMemberExpression' && /^[a-z]|[-:]/.test(text) ? text : undefined;
}

function isCloned(emitter: Emitter, node: Node): boolean {
  if (node.type !== 'JSXElement') return false;
  const tag = tagOf(emitter, node);
  const isPlain = (attribute: Node): boolean =>
    attribute.type === 'JSXAttribute' && emitter.sourceOf(attribute.name) !== 'children';
  return tag !== undefined && !NOT_CLONED.test(tag) && node.openingElement.attributes.every(isPlain);
}

function childrenOf(emitter: Emitter, { children }: Element | ESTree.JSXFragment): Value[] {
  return children.flatMap((child): Value[] => {
    if (child.type === 'JSXText') return [emitter.decode(joinLines(child.value))].filter(Boolean);
    if (child.type !== 'JSXExpressionContainer' && child.type !== 'JSXSpreadChild') return [child];
    return child.expression.type === 'JSXEmptyExpression' ? [] : [child.expression];
  });
}

function attributeValue(emitter: Emitter, { value }: ESTree.JSXAttribute): Value | true {
  if (!value) return true;
  if (value.type === 'Literal') return emitter.decode(value.value);
  return value.type === 'JSXExpressionContainer' ? value.expression : value;
}

function emitValue(emitter: Emitter, value: Value | true): Piece[] {
  if (typeof value !== 'object') return [JSON.stringify(value)];
  return isJsx(value) ? emitJsx(emitter, value) : ['(', value, ')'];
}

function emitChild(emitter: Emitter, child: Value): Piece[] {
  if (typeof child === 'string') return [quote(child)];
  const [test, ...branches] = toBranches(child) ?? [];
  if (test) {
    const thunks = branches.map((branch) => thunk(emitter, emitChild(emitter, branch)));
    return call(emitter, '$branch', thunk(emitter, emitValue(emitter, test)), ...thunks);
  }
  const fallback = toFallback(child);
  if (fallback) {
    const [value, other] = [emitValue(emitter, fallback.left), emitChild(emitter, fallback.right)];
    return call(emitter, '$or', thunk(emitter, value), thunk(emitter, other), [String(fallback.operator === '??')]);
  }
  return isDynamic(child) ? thunk(emitter, [child]) : emitValue(emitter, child);
}

function emitElementProp(emitter: Emitter, name: string, value: Value | true): Piece[] {
  if (typeof value !== 'object' || NEVER_LIVE.test(name) || !isDynamic(value)) return emitValue(emitter, value);
  if (name === 'children') return emitChild(emitter, value);
  return call(
    emitter,
    /^(form)?action$/i.test(name) ? '$action' : /^(value|checked)$/.test(name) ? '$state' : '$live',
    thunk(emitter, [value]),
  );
}

function emitComponentProp(emitter: Emitter, value: Value | true): Piece[] {
  if (typeof value !== 'object') return emitValue(emitter, value);
  const [test, ...branches] = toBranches(value) ?? [];
  if (test) {
    const props = branches.map((branch) => emitComponentProp(emitter, branch));
    return call(emitter, '$pick', thunk(emitter, emitValue(emitter, test)), ...props);
  }
  if (isDynamic(value)) return call(emitter, '$memo', thunk(emitter, [value]));
  const plain = emitValue(emitter, value);
  return holdsJsx(value) && canWait(value) ? call(emitter, '$fresh', thunk(emitter, plain)) : plain;
}

function toShape(emitter: Emitter, element: Element, holes: Piece[][]): Shape {
  const attributes: [string, unknown][] = [];
  const others: Piece[][] = [];
  for (const attribute of element.openingElement.attributes as ESTree.JSXAttribute[]) {
    const [name, value] = [emitter.sourceOf(attribute.name), attributeValue(emitter, attribute)];
    if (name === 'key') continue;
    if (typeof value !== 'object' && !NOT_STATIC.test(name)) attributes.push([name, value]);
    else others.push([`${quote(name)}: `, ...emitElementProp(emitter, name, value)]);
  }
  const hole = others.length > 0 ? holes.push(['{ ', ...joined(others), ' }']) - 1 : null;
  const children = childrenOf(emitter, element).map((child) => {
    if (typeof child === 'string') return child;
    const inner = unwrap(child);
    if (inner.type === 'Literal' && typeof inner.value === 'string' && inner.value) return inner.value;
    return isCloned(emitter, child)
      ? toShape(emitter, child as Element, holes)
      : holes.push(emitChild(emitter, child)) - 1;
  });
  return [tagOf(emitter, element) as string, Object.fromEntries(attributes), hole, ...children];
}

/** A component, or an element that is not cloned. */
function emitCall(emitter: Emitter, element: Element): Piece[] {
  const tag = tagOf(emitter, element);
  const sources: Piece[][] = [];
  let own: Piece[][] = [];
  const flush = (): void => {
    if (own.length > 0) sources.push(['{ ', ...joined(own), ' }']);
    own = [];
  };
  for (const attribute of element.openingElement.attributes) {
    if (attribute.type === 'JSXSpreadAttribute') {
      flush();
      sources.push(emitValue(emitter, attribute.argument));
      continue;
    }
    const [name, value] = [emitter.sourceOf(attribute.name), attributeValue(emitter, attribute)];
    if (tag && name === 'key') continue;
    own.push([
      `${quote(name)}: `,
      ...(tag ? emitElementProp(emitter, name, value) : emitComponentProp(emitter, value)),
    ]);
  }
  const children = childrenOf(emitter, element);
  const [only] = children;
  if (children.length > 1) {
    const list = ['[', ...joined(children.map((child) => emitChild(emitter, child))), ']'];
    const isLazy = !tag && children.every((child) => typeof child === 'string' || canWait(child));
    own.push(['children: ', ...(isLazy ? call(emitter, '$fresh', thunk(emitter, list)) : list)]);
  } else if (only) own.push(['children: ', ...(tag ? emitChild(emitter, only) : emitComponentProp(emitter, only))]);
  flush();
  return call(emitter, '$jsx', [tag ? quote(tag) : element.openingElement.name], ...sources);
}
