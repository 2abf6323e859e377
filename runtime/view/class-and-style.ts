import { toValue } from '../signals/live';
import type { Live } from '../signals/types';
import type { Declarations } from './adapter';

/** Class names, a list of them, or an object that switches each on or off. Any part may be live. */
export type ClassValue =
  string | false | null | undefined | readonly ClassValue[] | { readonly [name: string]: unknown } | (() => ClassValue);

/** CSS text, or declarations named as in CSS or in camel case. Any part may be live. Numbers get no unit. */
export type StyleValue = Live<
  string | false | null | undefined | { readonly [name: string]: Live<string | number | false | null | undefined> }
>;

export function toClassName(source: unknown): string | undefined {
  const value = toValue(source);
  if (!value) return;
  if (typeof value !== 'object') return String(value);
  const names = Array.isArray(value)
    ? value.map(toClassName)
    : Object.entries(value).map(([name, on]) => toValue(on) && name);
  return names.filter(Boolean).join(' ') || undefined;
}

export function toStyle(source: unknown): string | Declarations | undefined {
  const value = toValue(source);
  if (!value) return;
  if (typeof value !== 'object') return String(value);
  const declarations: Declarations = {};
  for (const [name, live] of Object.entries(value)) {
    const setting = toValue(live);
    const cssName = name.startsWith('--') ? name : name.replace(/[A-Z]/g, '-$&').toLowerCase();
    if (setting || setting === 0) declarations[cssName] = String(setting);
  }
  return declarations;
}
