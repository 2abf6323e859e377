export type Politeness = 'polite' | 'assertive';

/** Screen readers ignore a live region that arrives together with its text. */
const SETTLE_MS = 100;
/** Long enough to be read out. After that, the text would only be met again by someone browsing the page. */
const KEEP_MS = 7000;

/** Has screen readers read out a message. Each is a new node, so the same message twice is read twice. */
export function announce(message: string, politeness: Politeness = 'polite'): void {
  if (!globalThis.document?.body) return;
  let region = document.querySelector<HTMLElement>(`[data-hv-announcer=${politeness}]`);
  if (!region) {
    region = document.body.appendChild(document.createElement('div'));
    region.dataset.hvAnnouncer = politeness;
    region.setAttribute('aria-live', politeness);
    region.style.cssText = 'position:fixed;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)';
  }
  const line = document.createElement('p');
  line.textContent = message;
  setTimeout(() => region.append(line), SETTLE_MS);
  setTimeout(() => line.remove(), KEEP_MS);
}
