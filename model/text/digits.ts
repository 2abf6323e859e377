/** Trims text, and turns full-width characters, Arabic digits and minus signs into ASCII. Direction marks go. */
export function toAscii(text: string): string {
  return text
    .replace(/[！-～]/g, (char) => char.normalize('NFKC'))
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(/[−–]/g, '-')
    .replace(/\p{Cf}/gu, '')
    .trim();
}
