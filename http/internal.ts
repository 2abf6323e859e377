// What the offline folder shares that is not public.

export { hashOf, statedHash } from './file-digest';
export { spellQuery } from './rest-source';
export { buildUrl } from './url';
