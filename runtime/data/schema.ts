import type { StandardSchemaV1 } from '@standard-schema/spec';
import { getOwn, setOwn } from './objects';

/** Messages by dotted path, such as `address.zip`. Those about the whole value are under `''`. */
export type FieldErrors = Record<string, string[]>;

/** Groups a Standard Schema's issues by path. */
export function toFieldErrors(issues: readonly StandardSchemaV1.Issue[]): FieldErrors {
  const errors: FieldErrors = {};
  for (const { path = [], message } of issues) {
    const key = path.map((part) => String(typeof part === 'object' ? part.key : part)).join('.');
    setOwn(errors, key, [...(getOwn(errors, key) ?? []), message]);
  }
  return errors;
}

/** One line that names each field with its messages. */
export function describeFieldErrors(errors: FieldErrors): string {
  return Object.entries(errors)
    .map(([path, messages]) => (path ? `${path}: ` : '') + messages.join(', '))
    .join('; ');
}
