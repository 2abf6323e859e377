/**
 * False for a request that another site's page made, to which the browser attaches the user's cookies all the same.
 * Pages of the listed `origins` count as our own.
 */
export function isFromOwnSite(request: Request, origins: readonly string[]): boolean {
  const origin = request.headers.get('origin');
  if (origin !== null && origins.includes(origin)) return true;
  // Browsers send Sec-Fetch-Site to secure origins only. With neither header, the sender is not a page.
  const site = request.headers.get('sec-fetch-site');
  if (site !== null) return site === 'same-origin' || site === 'none';
  const hosts = [new URL(request.url).host, request.headers.get('host')];
  return origin === null || (URL.canParse(origin) && hosts.includes(new URL(origin).host));
}
