import { effect, signal } from '../../runtime/index';

/** A select's list and a context menu take the release for themselves, so these end a press too. */
const ENDINGS = ['pointerup', 'pointercancel', 'change', 'keydown', 'contextmenu'];

/** Follows a pointer from when it goes down until it is let go, wherever that is. */
export function trackPress(): { isPressed(): boolean; onPress(): void } {
  const isPressed = signal(false);
  // A text field announces its change as the press takes the focus from it, which ends nothing.
  const release = ({ type, target }: Event): void => {
    if (type !== 'change' || target instanceof HTMLSelectElement) isPressed.set(false);
  };
  effect(() => {
    if (!isPressed()) return;
    const listening = new AbortController();
    for (const type of ENDINGS) addEventListener(type, release, { capture: true, signal: listening.signal });
    return () => listening.abort();
  });
  return { isPressed, onPress: () => isPressed.set(true) };
}
