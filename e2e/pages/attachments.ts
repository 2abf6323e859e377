import { createOfflineStore, loadFile } from 'haversack/offline';

// biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing on plain HTTP.
document.cookie = 'session=ann; path=/';

function open(options: object = {}, sync: object = {}) {
  return createOfflineStore('sites', { persist: false, ...options, sync: { url: '/sync', ...sync } });
}

/** Random bytes, which no storage can compress. */
function photoOf(size: number, name = 'photo.jpg') {
  const bytes = new Uint8Array(size);
  for (let at = 0; at < size; at += 65_536) crypto.getRandomValues(bytes.subarray(at, at + 65_536));
  return new File([bytes], name, { type: 'image/jpeg' });
}

async function digestOf(file: Blob) {
  const hash = await crypto.subtle.digest('SHA-256', await new Response(await loadFile(file)).arrayBuffer());
  return btoa(String.fromCharCode(...new Uint8Array(hash)));
}

document.body.append(Object.assign(document.createElement('input'), { type: 'file' }));
Object.assign(window, { openStore: open, photoOf, digestOf });
