import { signal, untrack, type View } from '../../runtime/index';
import { useScene } from './scene';

export type Later = typeof import('../later');

const state = /* @__PURE__ */ signal<Later | 'failed' | undefined>(undefined);

/** Fetches the forms, the panels and the other screens. After a failure, the next call tries again. */
export async function loadLater(): Promise<Later> {
  try {
    state.set(await import('../later'));
    return state.peek() as Later;
  } catch (error) {
    state.set('failed');
    throw error;
  }
}

/** Fetches them soon after the first screen, so that they are here should the network go. */
export function preloadLater(): () => void {
  const timer = setTimeout(() => loadLater().catch(() => {}), 500);
  return () => clearTimeout(timer);
}

export function WithLater(props: { children(later: Later): View }): View {
  const { texts } = useScene();
  loadLater().catch(() => {});
  return () => {
    const now = state();
    if (typeof now === 'object') return untrack(() => props.children(now));
    return <p role="status">{now ? texts.loadFailed : texts.loading}</p>;
  };
}
