import { isBlank } from './compare';

const NOT_ASCII = /[\u0080-\uffff]/;
// Only the accents of alphabets: in scripts such as Devanagari and kana, a mark makes another letter.
const ACCENTS = /[\u0300-\u036f]/g;
/** Letters that Unicode does not take apart. */
const PLAIN: Record<string, string> = { ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ı: 'i', ς: 'σ' };
const SPECIAL = /[ßæœøłđıς]/g;

/** A value as searchable text, without case or accents. A date is its ISO day. */
export function fold(value: unknown): string {
  if (typeof value !== 'string') {
    if (value instanceof Date) return value.toJSON()?.slice(0, 10) ?? '';
    return isBlank(value) ? '' : fold(String(value));
  }
  if (!NOT_ASCII.test(value)) return value.toLowerCase();
  return value
    .normalize('NFKD')
    .toLowerCase()
    .replace(ACCENTS, '')
    .replace(SPECIAL, (letter) => PLAIN[letter] as string)
    .normalize();
}
