import { fold } from '../../runtime/internal';
import { toStoredText } from './jsonb';

// Folded here and not in SQL, so that a search is the same whatever locale the database has.

/** What a search looks in: all the text and numbers of an encoded record, but nothing inside a tag. */
export function toSearchText(json: unknown): string {
  const parts: unknown[] = [];
  const visit = (value: unknown): void => {
    if (typeof value === 'string' || typeof value === 'number') parts.push(value);
    else if (typeof value === 'object' && value !== null) {
      for (const [key, item] of Object.entries(value)) if (!/^\$[^$]/.test(key)) visit(item);
    }
  };
  visit(json);
  return toStoredText(fold(parts.join('\n')));
}

/** The words that must all occur in a record's search text. */
export function toSearchWords(search: string): string[] {
  return toStoredText(fold(search)).split(/\s+/).filter(Boolean);
}
