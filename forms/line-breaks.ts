/**
 * Makes in `before` the edit that gave `typed`. A control never shows text as it is: an input leaves its line breaks
 * out, and a textarea makes `\n` of each.
 */
export function keepLineBreaks(before: string, typed: string, isTextarea: boolean): string {
  if (!typed || !(isTextarea ? /\r/ : /[\r\n]/).test(before)) return typed;
  const parts = before.match(/\r\n|./gs) as string[];
  const shown = parts.map((part) => (/[\r\n]/.test(part) ? (isTextarea ? '\n' : '') : part));
  let [head, tail, rest] = [0, parts.length, typed];
  while (head < tail && rest.startsWith(shown[head] as string)) rest = rest.slice(shown[head++]?.length);
  while (head < tail && rest.endsWith(shown[tail - 1] as string))
    rest = rest.slice(0, rest.length - (shown[--tail] as string).length);
  const added = before.includes('\r\n') ? rest.replaceAll('\n', '\r\n') : rest;
  return parts.slice(0, head).join('') + added + parts.slice(tail).join('');
}
