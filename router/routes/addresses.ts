import { type History, toLocal } from '../history';

export interface Addresses {
  /** An address's path without the base, or nothing if it lies outside that. */
  pathOf(url: URL): string | undefined;
  /** The address that `to` stands for when seen from `from`, or nothing if it lies outside the app. */
  resolve(to: string, from: URL): URL | undefined;
  href(url: URL): string;
}

export function createAddresses(history: History, givenBase = ''): Addresses {
  const base = new URL(`http://host/${givenBase.replace(/^\/+/, '')}`).pathname.replace(/\/+$/, '');
  const pathOf = ({ pathname }: URL): string | undefined =>
    `${pathname}/`.startsWith(`${base}/`) ? pathname.slice(base.length) || '/' : undefined;
  return {
    pathOf,
    href: history.href ?? toLocal,
    resolve(to, from) {
      try {
        const url = new URL(/^\/(?![/\\])/.test(to) ? base + to : to, from);
        return url.protocol === from.protocol && url.host === from.host && pathOf(url) ? url : undefined;
      } catch {
        return undefined;
      }
    },
  };
}
