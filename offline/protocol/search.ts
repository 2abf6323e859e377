// What a search finds, on a device and on the server alike.
import { fold } from '../../runtime/internal';

/** What a search looks in: all the text and numbers of a record. Of an encoded one, nothing inside a tag. */
export function toSearchText(record: unknown): string {
  const parts: unknown[] = [];
  const visit = (value: unknown): void => {
    if (typeof value === 'string' || typeof value === 'number') parts.push(value);
    else if (typeof value === 'object' && value !== null) {
      for (const [key, item] of Object.entries(value)) if (!/^\$[^$]/.test(key)) visit(item);
    }
  };
  visit(record);
  return fold(parts.join('\n'));
}

/** The words that must all occur in a record's search text. */
export function toSearchWords(search: string): string[] {
  return fold(search).split(/\s+/).filter(Boolean);
}
