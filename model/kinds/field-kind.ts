import type { SchemaField } from '../schema/schema-fields';
import type { TextMessages } from '../text/messages';
import type { TextFormat } from '../text/text-format';

/** As much of a field's description as its kind goes by. */
export type FieldInfo = Pick<SchemaField, 'type'> & Partial<Omit<SchemaField, 'type'>>;

/** All that differs between one kind of field and another. */
export interface FieldKind {
  /** `day`, `instant` and `date`, which is either by its value, are `Date`s. `iso-day` and `iso-instant` are text. */
  name:
    | 'text'
    | 'number'
    | 'bigint'
    | 'boolean'
    | 'choice'
    | 'day'
    | 'instant'
    | 'date'
    | 'iso-day'
    | 'iso-instant'
    | 'file'
    | 'list'
    | 'set'
    | 'record'
    | 'group'
    | 'json'
    | 'other';
  is(info: FieldInfo): boolean;
  /** What its control holds when nothing has been entered. */
  blank(): unknown;
  isBlank(value: unknown): boolean;
  /** How a person types it, and sees it while they do. */
  typing?(info: FieldInfo, locale?: string, messages?: Partial<TextMessages>): Partial<TextFormat<unknown>>;
  /** How a person reads it. */
  show(value: unknown, info: FieldInfo, locale?: string): string;
  /** Reads what a browser posts, the same on every machine. It gives `undefined` for text that is no such value. */
  fromText?(text: string, info: FieldInfo): unknown;
  /** Makes the value again from what JSON made of it. */
  fromJson?(value: unknown): unknown;
  /** The calendar day that it stands for on this device, as `YYYY-MM-DD`. */
  dayOf?(value: unknown): string;
}

export function isNothing(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && !value.trim());
}

/** Lays the parts of a kind over what most have in common. One of them names and recognises it. */
export function defineKind(...parts: Partial<FieldKind>[]): FieldKind {
  return Object.assign(
    { blank: () => undefined, isBlank: isNothing, show: (value: unknown) => String(value) },
    ...parts,
  );
}
