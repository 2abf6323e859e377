import htm from 'htm';
import { toValue } from '../signals/live';
import type { Component, Props, View, ViewNode } from './description';
import { jsx } from './jsx';

/** Around a hole's number, where htm has joined it with text. */
const MARK = '\0';

/**
 * Stands for a value while a template is parsed. htm would join a signal in `class="row ${kind}"` as its source
 * text; this way the values never meet the parser at all.
 */
class Hole {
  [spread: string]: unknown;
  readonly #index: number;

  constructor(index: number) {
    this.#index = index;
    // All that spreading a hole copies.
    this[this.toString()] = this;
  }

  take(values: unknown[]): unknown {
    return values[this.#index];
  }

  toString(): string {
    return MARK + this.#index + MARK;
  }
}

interface Tag {
  type: string | Hole;
  props: Props | null;
  children: Parsed[];
}

type Parsed = Tag | Hole | string;

const parse = /* @__PURE__ */ htm.bind((type, props, ...children): Tag => ({ type, props, children }));
const templates = /* @__PURE__ */ new WeakMap<TemplateStringsArray, Parsed | Parsed[] | undefined>();

/**
 * Describes a view in a template literal, with no compiler. It reads as JSX does; `@click` is a listener.
 * @example html`<button class="row ${kind}" @click=${save}>${label}</button>`
 */
export function html(strings: TemplateStringsArray, ...values: unknown[]): View {
  if (!templates.has(strings)) templates.set(strings, parse(strings, ...values.map((_, index) => new Hole(index))));
  const parsed = templates.get(strings);
  return Array.isArray(parsed) ? parsed.map((each) => fill(each, values)) : parsed && fill(parsed, values);
}

function fill(parsed: Parsed, values: unknown[]): View {
  if (parsed instanceof Hole) return parsed.take(values) as View;
  return typeof parsed === 'string' ? parsed : fillTag(parsed, values);
}

function fillTag({ type, props: given, children }: Tag, values: unknown[]): ViewNode | View[] {
  const filled = children.map((child) => fill(child, values));
  if (type === '') return filled;
  let props: Props = {};
  for (const [name, value] of Object.entries(given ?? {})) {
    if (name[0] === MARK) props = { ...props, ...((value as Hole).take(values) as Props) };
    else props[name.replace(/^@/, 'on:')] = fillProp(value, values);
  }
  if (filled.length > 0) props.children = filled.length > 1 ? filled : filled[0];
  return jsx(fill(type, values) as string | Component<never>, props);
}

function fillProp(value: unknown, values: unknown[]): unknown {
  if (value instanceof Hole) return value.take(values);
  if (typeof value !== 'string' || !value.includes(MARK)) return value;
  const pieces = value.split(MARK).map((piece, i) => (i % 2 ? values[Number(piece)] : piece));
  const join = (): string => pieces.map((piece) => toValue(piece) ?? '').join('');
  return pieces.some((piece) => typeof piece === 'function') ? join : join();
}
