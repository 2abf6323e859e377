import type { Live } from '../signals/types';
import type { ClassValue, StyleValue } from './class-and-style';
import type { Component, Directive, View, ViewNode } from './description';

type Attribute<T> = Live<T | null | undefined>;

type IsWritable<E, K extends keyof E> =
  (<T>() => T extends Pick<E, K> ? 1 : 0) extends <T>() => T extends Readonly<Pick<E, K>> ? 1 : 0 ? false : true;

/** Properties with no attribute of their name, or that the engine treats in its own way. */
type NotAnAttribute =
  | `aria${string}`
  | `default${'Value' | 'Checked' | 'Selected' | 'Muted'}`
  | `${'inner' | 'outer'}${'HTML' | 'Text'}`
  | `${'scroll' | 'selection' | 'valueAs'}${string}`
  | 'action'
  | 'formAction'
  | 'textContent'
  | 'nodeValue'
  | 'srcdoc'
  | 'text'
  | 'className'
  | 'value'
  | 'acceptCharset'
  | 'httpEquiv'
  | 'selectedIndex'
  | 'currentTime'
  | 'volume'
  | 'playbackRate';

type Reflected<E> = {
  [K in keyof E & string]: K extends NotAnAttribute
    ? never
    : string extends K
      ? never
      : E[K] extends string | number | boolean | null
        ? IsWritable<E, K> extends true
          ? K
          : never
        : never;
}[keyof E & string];

/** An element's own properties, without the index signature that a form or a select has. */
type Named<E> = { [K in keyof E as string extends K ? never : number extends K ? never : K]: E[K] };

type Loosened<T> = string extends T ? T | number : number extends T ? T | `${number}` : T;

/** An element's attributes, spelled as its DOM properties are or in lower case. */
type Attributes<E> = { [K in Reflected<E> as K | Lowercase<K>]?: Attribute<Loosened<E[K]>> };

type CamelCaseEvent =
  | `Animation${'Start' | 'End' | 'Iteration' | 'Cancel'}`
  | `Before${'Input' | 'Toggle'}`
  | `Composition${'Start' | 'Update' | 'End'}`
  | `Drag${'Start' | 'End' | 'Enter' | 'Leave' | 'Over'}`
  | `Focus${'In' | 'Out'}`
  | `Key${'Down' | 'Up' | 'Press'}`
  | `${'Mouse' | 'Pointer'}${'Down' | 'Up' | 'Move' | 'Enter' | 'Leave' | 'Over' | 'Out'}`
  | `Touch${'Start' | 'End' | 'Move' | 'Cancel'}`
  | `Transition${'Start' | 'End' | 'Run' | 'Cancel'}`
  | 'AuxClick'
  | 'CanPlay'
  | 'ContextMenu'
  | 'DblClick'
  | 'LoadedMetadata'
  | 'PointerCancel'
  | 'ScrollEnd'
  | 'TimeUpdate';

type Handler<E, Ev> = ((event: Ev & { currentTarget: E }) => unknown) | false | null | undefined;

type EventMap = HTMLElementEventMap;

type Events<E> = {
  [K in keyof EventMap as `on${K | Capitalize<K>}`]?: Handler<E, EventMap[K]>;
} & {
  [K in CamelCaseEvent as `on${K}`]?: Handler<E, EventMap[Lowercase<K> & keyof EventMap]>;
} & { onDoubleClick?: Handler<E, MouseEvent> };

interface Common<E> {
  children?: View;
  /** Called once the element is in place. A function that it returns is called when the element goes. */
  ref?: ((element: E) => unknown) | undefined;
  class?: ClassValue;
  className?: ClassValue;
  style?: StyleValue;
  [custom: `on:${string}`]: ((event: never) => unknown) | undefined;
  [property: `prop:${string}`]: unknown;
  [attribute: `${'aria' | 'data'}-${string}`]: Attribute<string | number | boolean>;
}

/** Attributes whose DOM property is read-only, is named otherwise or has another type. */
type Extras<E> = (E extends { value: unknown }
  ? { value?: Attribute<string | number | (E extends HTMLSelectElement ? readonly (string | number)[] : never)> }
  : unknown) &
  (E extends { htmlFor: unknown } ? { for?: Attribute<string> } : unknown) &
  (E extends { form: unknown } ? { form?: Attribute<string> } : unknown) &
  (E extends { list: unknown } ? { list?: Attribute<string> } : unknown) &
  (E extends { sandbox: unknown } ? { sandbox?: Attribute<string> } : unknown) &
  (E extends { action: unknown } ? { action?: Attribute<string> | Directive } : unknown) &
  (E extends { formAction: unknown }
    ? { [K in 'formAction' | 'formaction']?: Attribute<string> | Directive }
    : unknown) &
  (E extends HTMLButtonElement ? { popovertarget?: Attribute<string> } : unknown);

/** The props of an HTML element. */
export type HtmlProps<E> = Common<E> & Events<E> & Attributes<Named<E>> & Extras<E>;

/** The props of an SVG, MathML or custom element, whose attributes are not checked. */
export type OpenProps<E> = Common<E> & Events<E> & { [attribute: string]: unknown };

type HtmlElements = { [K in Exclude<keyof HTMLElementTagNameMap, 'script'>]: HtmlProps<HTMLElementTagNameMap[K]> };
type SvgElements = {
  [K in Exclude<keyof SVGElementTagNameMap, keyof HTMLElementTagNameMap>]: OpenProps<SVGElementTagNameMap[K]>;
};
type MathElements = { [K in Exclude<keyof MathMLElementTagNameMap, 'a'>]: OpenProps<MathMLElement> };

export declare namespace JSX {
  type Element = ViewNode;
  type ElementType = keyof IntrinsicElements | Component<never>;
  interface ElementChildrenAttribute {
    children: unknown;
  }
  interface IntrinsicElements extends HtmlElements, SvgElements, MathElements {
    [custom: `${string}-${string}`]: OpenProps<HTMLElement> | OpenProps<MathMLElement>;
  }
}
