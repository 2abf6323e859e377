import type { Shape } from './shape';

/** Makes text with a format what its schema asks for, where that changes nothing that it says. */
export function tidyText(typed: string, shape: Shape): string {
  // Spaces around an address or a code come from pasting, and no format means to have them.
  return withPrecision(typed.trim(), shape);
}

export function withPrecision(text: string, { layers }: Shape): string {
  // A control leaves out seconds of zero, and an instant comes with milliseconds; a schema may insist on otherwise.
  const precision = layers.find((layer) => layer.precision !== undefined)?.precision;
  if (precision === undefined) return text;
  return text.replace(/(?<=^|T)(\d\d:\d\d)(?::(\d\d))?(?:\.(\d+))?/, (time, minutes, seconds = '00', fraction = '') => {
    const digits = `${seconds}${fraction}`;
    const length = precision < 0 ? 0 : 2 + precision;
    // Only zeros are dropped. Anything else is for the schema to refuse.
    if (/[1-9]/.test(digits.slice(length))) return time;
    const kept = digits.padEnd(length, '0').slice(0, length);
    return minutes + (kept && `:${kept.slice(0, 2)}`) + (precision > 0 ? `.${kept.slice(2)}` : '');
  });
}
