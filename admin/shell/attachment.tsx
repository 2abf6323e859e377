import { createFileUrl } from '../../model/index';
import { Show, signal, type View } from '../../runtime/index';
import { useScene } from './scene';

/** Shows a picture, and links to any other file. One of those that is not on the device is fetched when asked for. */
export function Attachment({ file, label }: { file: Blob; label: string }): View {
  const { texts } = useScene();
  const { url, status, isPicture, load } = createFileUrl(file);
  const name = (file as File).name || label;
  const link = signal<HTMLAnchorElement>();

  async function fetchIt(event: Event): Promise<void> {
    if (status() === 'loading') return;
    const button = event.currentTarget;
    if (!(await load())) return;
    // The link has taken the button's place.
    if ([button, document.body].includes(document.activeElement)) link()?.focus();
    if (!isPicture) link()?.click();
  }

  const note = (): string =>
    status() === 'failed' ? texts.notOnDevice(name) : status() === 'loading' ? texts.loading : '';
  const waiting = (
    <span>
      <span class="hv-muted" role="status">
        {note}
      </span>{' '}
      <button type="button" class="hv-link" aria-busy={() => status() === 'loading'} onClick={fetchIt}>
        {() => (status() === 'failed' ? texts.retry : name)}
      </button>
    </span>
  );
  return (
    <Show when={url} fallback={waiting}>
      {(href) => (
        <a href={href} download={name} ref={link}>
          {isPicture ? <img class="hv-picture" src={href} alt={name} /> : name}
        </a>
      )}
    </Show>
  );
}
