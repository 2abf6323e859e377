/** In characters. Escaped, a longer name could pass the 4 kB that proxies allow for a reply's headers. */
const MAX_NAME = 150;
const KEPT_ENDING = 20;

/** Controls, separators of folders, lone surrogates, and the marks that turn text round and so disguise an extension. */
const UNSAFE = /[\p{Cc}\p{Cs}/\\\u202a-\u202e\u2066-\u2069]/gu;

/** A `Content-Disposition` (RFC 6266) for a name that may be any text. */
export function toDisposition(kind: 'inline' | 'attachment', name: string | undefined): string {
  if (!name) return kind;
  const letters = [...name.replace(UNSAFE, '_')];
  if (letters.length > MAX_NAME) letters.splice(MAX_NAME - KEPT_ENDING, letters.length - MAX_NAME);
  const safe = letters.join('');
  const plain = safe.replace(/[^ -~]|["%]/gu, '_');
  const escaped = encodeURIComponent(safe).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `${kind}; filename="${plain}"${plain === safe ? '' : `; filename*=UTF-8''${escaped}`}`;
}
