import { toStoredText } from './jsonb';

/** Lower case without accents, the same whatever locale the database has. Sigma has one form wherever a word ends. */
function fold(text: string): string {
  return toStoredText(text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase().replaceAll('ς', 'σ'));
}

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
  return fold(parts.join('\n'));
}

/** The words that must all occur in a record's search text. */
export function toSearchWords(search: string): string[] {
  return fold(search).split(/\s+/).filter(Boolean);
}
