// What the offline folder shares that is not public.

export { spellQuery } from './rest-source';
export { buildUrl } from './url';
