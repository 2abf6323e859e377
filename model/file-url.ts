import { batch, onCleanup, type ReadonlySignal, signal } from '../runtime/index';
import { isDeferredFile, loadFile } from './deferred-file';

export interface FileUrlOptions {
  /** Whether a file that is not loaded waits for `load()`. By default only a picture is fetched unasked. */
  lazy?: boolean;
}

export interface FileUrl {
  /** An object URL, once the bytes are here. */
  readonly url: ReadonlySignal<string | undefined>;
  readonly status: ReadonlySignal<'idle' | 'loading' | 'ready' | 'failed'>;
  /** Whether its type is one that every browser shows in an `<img>`. */
  readonly isPicture: boolean;
  /** Fetches the file, or tries again. It resolves to the URL, or to `undefined` if that fails. */
  load(): Promise<string | undefined>;
}

/**
 * Gives a view a URL for a file, fetching the bytes if they are not loaded. The URL is revoked, and the fetch
 * abandoned, when the view goes.
 * @example
 * const { url } = createFileUrl(site.photo);
 * return <img src={url} alt={site.name} />;
 */
export function createFileUrl(file: Blob, options: FileUrlOptions = {}): FileUrl {
  const isPicture = /^image\/(png|jpeg|gif|webp|avif)$/.test(file.type);
  const { lazy = !isPicture } = options;
  const url = signal<string | undefined>(undefined);
  const status = signal<ReturnType<FileUrl['status']>>('idle');
  const disposal = new AbortController();
  let loading: Promise<string | undefined> | undefined;

  function show(bytes: Blob): string | undefined {
    if (disposal.signal.aborted) return;
    // Anything but a picture, opened in a tab of its own, could run as a page of this origin.
    const made = URL.createObjectURL(isPicture ? bytes : new Blob([bytes], { type: 'application/octet-stream' }));
    batch(() => {
      url.set(made);
      status.set('ready');
    });
    return made;
  }

  function load(): Promise<string | undefined> {
    if (loading) return loading;
    loading = loadFile(file, { signal: disposal.signal }).then(show, () => {
      loading = undefined;
      status.set('failed');
      return undefined;
    });
    status.set('loading');
    return loading;
  }

  onCleanup(() => {
    disposal.abort();
    const made = url.peek();
    if (made) URL.revokeObjectURL(made);
  });
  if (!isDeferredFile(file)) loading = Promise.resolve(show(file));
  else if (!lazy) void load();
  return { url, status, isPicture, load };
}
