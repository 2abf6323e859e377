// Carries the result of a post without JavaScript across the redirect that follows it. It is kept in a cookie, so any
// server of several can show it.
import { parse, stringify } from 'devalue';
import type { Action } from '../pages/form-action';
import type { Entries } from './refill';
import type { Posted } from './render-page';

const NAME = 'haversack-posted';
const PATTERN = /(?:^|;\s*)haversack-posted=([\w-]+)/;
/** Browsers keep about 4,096 bytes of a cookie, and servers limit the size of all headers together. */
const MAX_LENGTH = 3600;

export const CLEAR_FLASH = `${NAME}=; Path=/; Max-Age=0`;

/** The `set-cookie` value, or nothing if it would be too long. */
export function toFlash({ action, result, entries }: Posted, url: URL): string | undefined {
  const value = Buffer.from(stringify([url.pathname, action.name, result, entries])).toString('base64url');
  if (value.length > MAX_LENGTH) return;
  return `${NAME}=${value}; Path=/; Max-Age=60; HttpOnly; SameSite=Lax${url.protocol === 'https:' ? '; Secure' : ''}`;
}

export function readFlash(request: Request, url: URL, actions: Map<string, Action>): Posted | undefined {
  const value = PATTERN.exec(request.headers.get('cookie') ?? '')?.[1];
  try {
    const [path, name, result, entries] = value ? parse(Buffer.from(value, 'base64url').toString()) : [];
    const action = path === url.pathname && actions.get(name);
    if (action) return { action, result, entries: isEntries(entries) ? entries : undefined };
  } catch {
    // Something else wrote over it.
  }
}

function isEntries(value: unknown): value is Entries {
  return (
    Array.isArray(value) &&
    value.length <= MAX_LENGTH &&
    [...value].every((entry) => typeof entry?.[0] === 'string' && typeof entry[1] === 'string')
  );
}
