import { HaversackError } from '../../runtime/index';
import { escapeHtml } from '../../runtime/internal';
import { DATA_SCRIPT } from '../pages/protocol';

export const DEFAULT_DOCUMENT =
  '<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"></head><body><div id="app"></div></body></html>';

const CONTAINER = /(<([\w-]+)\s(?:[^>]*\s)?id=(["']?)app\3(?:\s[^>]*)?>)\s*(<\/\2>)/;

/** Puts a page into the HTML around it. `boot` is JSON. */
export function fillDocument(document: string, title: string, body: string, boot: string): string {
  const found = CONTAINER.exec(document);
  if (!found) throw new HaversackError('router/bad-document', 'The document needs an empty element with id="app".');
  const [whole, open, , , close] = found;
  // A data block is not run, so no content security policy objects to it.
  const script = `<script type="application/json" id="${DATA_SCRIPT}">${boot.replaceAll('<', '\\u003c')}</script>`;
  const before = document.slice(0, found.index);
  return (
    (title ? withTitle(before, title) : before) +
    open +
    body +
    close +
    script +
    document.slice(found.index + whole.length)
  );
}

function withTitle(start: string, title: string): string {
  const element = `<title>${escapeHtml(title)}</title>`;
  // Replaced through a function, in which a `$` in the title means nothing.
  return start.replace(/<title>[^<]*<\/title>|(?=<\/head>|<body)|$/i, () => element);
}
