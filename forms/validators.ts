import type { Validator } from './types';

type Maybe<T> = T | null | undefined;

/** A validator that gives one message, or `null` when the value is fine. */
export type Rule<T> = (value: T) => string | null;

/** Refuses `undefined`, `null`, blank text and an empty array. `0` and `false` are answers, and pass. */
export function required(message = 'Required'): Rule<unknown> {
  return (value) => {
    const content = typeof value === 'string' ? value.trim() : (value ?? '');
    return content === '' || (Array.isArray(content) && content.length === 0) ? message : null;
  };
}

/** Refuses text or an array that is shorter than `length`, even when it is empty. */
export function minLength(length: number, message?: string): Rule<Maybe<string | readonly unknown[]>> {
  return (value) =>
    value != null && value.length < length ? (message ?? `Use at least ${count(length, value)}`) : null;
}

/** Refuses text or an array that is longer than `length`. */
export function maxLength(length: number, message?: string): Rule<Maybe<string | readonly unknown[]>> {
  return (value) =>
    value != null && value.length > length ? (message ?? `Use at most ${count(length, value)}`) : null;
}

/** Refuses a number below `limit`. A blank passes. */
export function min(limit: number, message = `Must be at least ${limit}`): Rule<Maybe<number>> {
  return (value) => (value != null && value < limit ? message : null);
}

/** Refuses a number above `limit`. A blank passes. */
export function max(limit: number, message = `Must be at most ${limit}`): Rule<Maybe<number>> {
  return (value) => (value != null && value > limit ? message : null);
}

/** Refuses text that `regex` does not match. Empty text passes. */
export function pattern(regex: RegExp, message = 'Not in the expected format'): Rule<Maybe<string>> {
  // Unlike test(), search() keeps no position between calls for a global regex.
  return (value) => (value && value.search(regex) < 0 ? message : null);
}

/** Refuses text that is not shaped like `name@example.org`. Empty text passes. */
export function email(message = 'Enter an email address'): Rule<Maybe<string>> {
  return pattern(/^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/, message);
}

/**
 * Names a function as a validator. The function alone works as well.
 * @example custom((agreed: boolean) => (agreed ? null : 'Accept the terms to go on'))
 */
export function custom<T>(validate: Validator<T>): Validator<T> {
  return validate;
}

function count(length: number, value: unknown): string {
  return `${length} ${typeof value === 'string' ? 'character' : 'item'}${length === 1 ? '' : 's'}`;
}
