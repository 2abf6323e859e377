import { Unreadable } from './problems';

export type CsvInput = Uint8Array | ArrayBuffer | Blob | string;

export const MAX_BYTES: number = 20 * 1024 * 1024;

/** Bytes 80 to 9F of Windows-1252. Some versions of Node decode them as Latin-1, which has control codes there. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const SAVE_AS = 'Save it as “CSV UTF-8”';

/** A file's text. Its encoding is the one given, or the one that it marks, or UTF-8 if that fits, or Windows-1252. */
export async function decode(
  input: CsvInput,
  maxBytes: number,
  given?: string,
): Promise<{ text: string; encoding: string }> {
  const size = typeof input === 'string' ? input.length : 'size' in input ? input.size : input.byteLength;
  if (size > maxBytes) {
    throw new Unreadable(
      'csv/too-large',
      `The file is too large: the limit is ${describeSize(maxBytes)}. Split it into several.`,
    );
  }
  if (typeof input === 'string') return { text: tidy(input), encoding: 'utf-8' };
  const bytes = ArrayBuffer.isView(input) ? input : new Uint8Array('size' in input ? await input.arrayBuffer() : input);
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  if (['PK\x03\x04', '\xd0\xcf\x11\xe0', '%PDF'].includes(start)) {
    throw new Unreadable('csv/not-text', `This is a workbook or a document, not a CSV file. ${SAVE_AS}.`);
  }
  const encoding = markedEncoding(start) ?? given ?? guessWide(bytes);
  const text = decodeAs(bytes, encoding ?? 'utf-8');
  // Export writes a NUL in text between quotes, in a file marked as UTF-8. Any other is damage, or not text.
  if (text.includes('\0') && (markedEncoding(start) !== 'utf-8' || text.replace(/"[^"]*"/g, '').includes('\0')))
    throw new Unreadable(
      'csv/not-text',
      `The file has zero bytes in it, so it is not text in UTF-8, UTF-16 or Windows-1252. ${SAVE_AS}.`,
    );
  if (!text.includes('\ufffd') || isValid(bytes, encoding ?? 'utf-8'))
    return { text: tidy(text), encoding: encoding ?? 'utf-8' };
  // Other text is almost never valid UTF-8 by chance, so a file with some that is has been damaged.
  if (encoding || /[^\0-\x7f\ufffd].*?[^\0-\x7f\ufffd]/s.test(text.slice(0, 1e6))) {
    throw unreadableAt(text, text.indexOf('\ufffd'), `This line is not valid ${(encoding ?? 'utf-8').toUpperCase()}`);
  }
  const western = decodeAs(bytes, 'windows-1252');
  const foreign = western.search(/[\xc0-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/);
  if (foreign >= 0) throw unreadableAt(western, foreign, 'This line is in a code page other than Windows-1252');
  return { text: tidy(western), encoding: 'windows-1252' };
}

export function describeSize(bytes: number): string {
  return bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20} MB` : `${bytes} bytes`;
}

function unreadableAt(text: string, index: number, problem: string): Unreadable {
  return new Unreadable(
    'csv/encoding',
    `${problem}. ${SAVE_AS}, or name its encoding.`,
    text.slice(0, index).split('\n').length,
  );
}

function markedEncoding(start: string): string | undefined {
  if (start.startsWith('\xef\xbb\xbf')) return 'utf-8';
  return start.startsWith('\xff\xfe') ? 'utf-16le' : start.startsWith('\xfe\xff') ? 'utf-16be' : undefined;
}

/** In UTF-16, every other byte of a separator or a digit is zero. */
function guessWide(bytes: Uint8Array): string | undefined {
  const zeros = [0, 1].map((side) => bytes.subarray(0, 2000).filter((byte, i) => byte === 0 && i % 2 === side).length);
  const [even, odd] = zeros as [number, number];
  return odd > even * 4 + 1 ? 'utf-16le' : even > odd * 4 + 1 ? 'utf-16be' : undefined;
}

function decodeAs(bytes: Uint8Array, label: string): string {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(label);
  } catch {
    throw new Unreadable('csv/encoding', `There is no encoding named “${label}”.`);
  }
  const text = decoder.decode(bytes);
  if (decoder.encoding !== 'windows-1252') return text;
  return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80] as string);
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes) !== undefined;
  } catch {
    return false;
  }
}

/** Takes off byte-order marks and the end-of-file mark of DOS, and gives every row the same line end. */
function tidy(text: string): string {
  const bare = text.replace(/^\ufeff+/, '');
  const whole = bare.endsWith('\x1a') ? bare.slice(0, -1) : bare;
  return whole.includes('\r')
    ? whole.replace(
        /("[^"]*")|\r+\n?/g,
        (all, quoted) => quoted ?? (all.endsWith('\n') ? '\n' : '\n'.repeat(all.length)),
      )
    : whole;
}
