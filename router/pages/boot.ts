import { perRealm } from '../../runtime/internal';
import { type Boot, DATA_SCRIPT, isMessage } from './protocol';

function read(): Partial<Boot> {
  const boot = JSON.parse(globalThis.document?.getElementById(DATA_SCRIPT)?.textContent ?? '{}') as Partial<Boot>;
  return isMessage(boot.page) ? boot : {};
}

/** What the server put in the page. Each part is deleted by whoever uses it. */
export function currentBoot(): Partial<Boot> {
  return perRealm(read);
}
