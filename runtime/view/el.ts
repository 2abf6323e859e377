import { onMount } from '../ownership/on-mount';
import { type Props, type View, ViewNode } from './description';
import type { JSX } from './jsx-types';

/** What a host calls its elements: the props of each tag, and the node that a ref gets. */
export interface AdapterConfig {
  props: object;
  elements: object;
}

export interface DOMAdapterConfig {
  props: JSX.IntrinsicElements;
  elements: HTMLElementTagNameMap &
    Omit<SVGElementTagNameMap & MathMLElementTagNameMap, keyof HTMLElementTagNameMap> &
    Record<`${string}-${string}`, HTMLElement>;
}

/** A host that takes any tag and any prop. */
export interface OpenAdapterConfig<N> {
  props: Record<string, object>;
  elements: Record<string, N>;
}

/** Call it with children to describe the element. `props` and `ref` give a new builder, so one can be shared. */
export interface ElementBuilder<P, E> {
  (...children: View[]): ViewNode;
  props(props: P): ElementBuilder<P, E>;
  /** Adds a function to call once the element is in place. It may return a cleanup. */
  ref(callback: (element: E) => unknown): ElementBuilder<P, E>;
}

/** The type of `el`. Without a config it has HTML's tags on whatever host, which the `el` of any adapter fits. */
export type ElFactory<C extends AdapterConfig | undefined = undefined> = C extends AdapterConfig
  ? <Tag extends keyof C['props'] & string>(
      tag: Tag,
    ) => ElementBuilder<C['props'][Tag], Tag extends keyof C['elements'] ? C['elements'][Tag] : unknown>
  : <Tag extends Exclude<keyof HTMLElementTagNameMap, 'script'>>(
      tag: Tag,
    ) => ElementBuilder<JSX.IntrinsicElements[Tag], unknown>;

type Ref = (element: unknown) => unknown;

/**
 * Describes an element without JSX.
 * @example el('button').props({ onclick: save }).ref((button) => button.focus())('Save')
 */
export const el: ElFactory<DOMAdapterConfig> = (tag) => builder(tag, {}, []);

function builder<P, E>(tag: string, props: Props, refs: Ref[]): ElementBuilder<P, E> {
  const describe = (...children: View[]): ViewNode => {
    const all = props.ref ? [props.ref as Ref, ...refs] : refs;
    const ref: Ref | undefined =
      all.length > 1
        ? (element) => {
            for (const each of all) onMount(() => each(element));
          }
        : all[0];
    return new ViewNode(tag, { ...props, ref, ...(children.length > 0 && { children }) });
  };
  describe.props = (more: P) => builder<P, E>(tag, { ...props, ...more }, refs);
  describe.ref = (callback: (element: E) => unknown) => builder<P, E>(tag, props, [...refs, callback as Ref]);
  return describe;
}
