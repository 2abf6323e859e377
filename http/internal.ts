// What the offline folder shares that is not public.

export { hashOf, statedHash } from './file-digest';
export { spellQuery } from './rest-source';
export { createTusUploader, isOverProxyLimit, isTurnedAway } from './tus-uploader';
export { buildUrl } from './url';
