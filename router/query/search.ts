/** Sets or, with no texts, removes one parameter. It keeps its place, and the others keep their exact spelling. */
export function withParam(search: string, key: string, texts: readonly string[]): string {
  const fresh = texts.map((text) =>
    // These characters need no escape in a query, and links read better without.
    `${new URLSearchParams([[key, text]])}`.replace(/%(2C|2F|3A|40)/g, decodeURIComponent),
  );
  const pairs = search
    .slice(1)
    .split('&')
    .flatMap((pair) => (new URLSearchParams(`?${pair}`).has(key) ? fresh.splice(0) : pair || []));
  const joined = [...pairs, ...fresh].join('&');
  return joined && `?${joined}`;
}
