// What the parts of a schema form are made from, and what they know of it afterwards.
import type { Appearance, SchemaField } from '../../model/index';
import type { Choice, Shape } from '../../model/internal';
import type { FormNode, NodeOptions } from '../node-types';
import type { FieldConfig } from '../types';

export type Values = Record<string, unknown>;

/** A value to choose, alone or with its text. */
export type Option<T = Choice> = T | { value: T; label?: string };

export type Options<T = Choice> = readonly Option<T>[];

/** A key, keys that stand side by side, or a section. */
export type LayoutItem<Key extends string = string> =
  Key | readonly Key[] | { title: string; description?: string; fields: readonly LayoutItem<Key>[] };

/** The additions to one part of a schema form, with their types forgotten. */
export interface Override extends Partial<FieldConfig<unknown>>, Appearance {
  when?: (siblings: Values) => unknown;
  compute?: (siblings: Values) => unknown;
  options?: Options | ((siblings: Values, context: { signal: AbortSignal }) => Options | PromiseLike<Options>);
  required?: boolean;
  layout?: readonly LayoutItem[];
  fields?: Record<string, Override>;
  item?: Override;
}

/** The values beside a field, of which a hidden one is blank. Reading one follows it. */
export interface Siblings {
  current(): Values;
  /** As they would be without the person's edits. */
  confirmed(): Values;
}

/** The options that a field has at the moment. */
export interface Offer {
  options: readonly { value: Choice; label?: string }[];
  isLoading: boolean;
  /** Set if they could not be loaded. */
  retry?(): void;
}

/** The options of a node that was made from a schema. */
export interface SchemaOptions extends NodeOptions {
  key: string;
  shape(): Shape;
  override: Override;
  describe(): SchemaField;
  /** Whether it is a union's discriminator. */
  isTag?: boolean;
  /** Whether some branch of its union lacks it. */
  isOfBranch?: boolean;
  /** For a list. */
  describeRow?(): SchemaField;
  /** Where the options are given at run time. */
  offer?(): Offer;
  /** For a group: the errors of its rules that name no field, with the keys that each has read. */
  brokenRules?(): { keys: string[]; messages: string[] }[];
}

export function schemaOf(node: FormNode): SchemaOptions {
  return node.options as SchemaOptions;
}

export function describeNode(node: FormNode): SchemaField {
  return schemaOf(node).describe();
}
