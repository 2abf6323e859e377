let depth = 0;

/** Runs `fn`, which may write signals, as part of a React render. */
export function duringRender<T>(fn: () => T): T {
  depth++;
  try {
    return fn();
  } finally {
    depth--;
  }
}

/** Tells React of a change. It takes none for one component while it renders another. */
export function notifyReact(notify: () => void): void {
  if (depth > 0) queueMicrotask(notify);
  else notify();
}
