/** Runs in a page, and removes APIs that Safari 16.4, Chrome 111 or Firefox 128 lacks, by MDN's compatibility data. */
export function removeNewerApis() {
  const NEWER = {
    window: 'navigation Iterator Temporal Float16Array requestIdleCallback cancelIdleCallback scheduler cookieStore',
    AbortSignal: 'any',
    Array: 'fromAsync',
    'ArrayBuffer.prototype': 'transfer transferToFixedLength',
    'Blob.prototype': 'bytes',
    'CanvasRenderingContext2D.prototype': 'imageSmoothingQuality',
    'Document.prototype': 'startViewTransition moveBefore',
    'Element.prototype': 'checkVisibility moveBefore setHTMLUnsafe getHTML',
    Error: 'isError',
    'HTMLElement.prototype': 'popover showPopover hidePopover togglePopover',
    'IDBObjectStore.prototype': 'getAllRecords',
    Intl: 'DurationFormat',
    'Iterator.prototype': 'map filter take drop flatMap reduce toArray forEach some every find',
    Map: 'groupBy',
    'Map.prototype': 'getOrInsert getOrInsertComputed',
    Math: 'sumPrecise',
    Object: 'groupBy',
    Promise: 'withResolvers try',
    'ReadableStream.prototype': 'values',
    RegExp: 'escape',
    'Request.prototype': 'bytes body',
    Response: 'json',
    'Response.prototype': 'bytes',
    'Set.prototype': 'union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom',
    'String.prototype': 'isWellFormed toWellFormed',
    URL: 'canParse parse',
    'URLSearchParams.prototype': 'size',
    Uint8Array: 'fromBase64 fromHex',
    'Uint8Array.prototype': 'toBase64 toHex setFromBase64 setFromHex',
  };
  const find = (path: string) => path.split('.').reduce((at, key) => at?.[key], window as any);
  const owners = Object.entries(NEWER).map(([path, names]) => [find(path) ?? {}, names.split(' ')] as const);
  for (const [owner, names] of owners) for (const name of names) delete owner[name];
  delete (ReadableStream.prototype as any)[Symbol.asyncIterator];
}
