// Small things that every screen has.
import { Show, type View } from '../../runtime/index';
import type { Reading } from '../data/source';
import { type Place, useScene } from './scene';

export function describeFailure(failure: unknown): string {
  const { body, message } = (failure ?? {}) as { body?: { detail?: unknown }; message?: string };
  return typeof body?.detail === 'string' ? body.detail : (message ?? String(failure));
}

/** A link to a screen. With nowhere to go, a button's worth of it is nothing, and a text is only that. */
export function To(props: { place: Place; class?: string; children: View }): View {
  const { navigation } = useScene();
  return navigation
    ? navigation.link(props.place, props)
    : !props.class?.includes('hv-button') && <span class={props.class}>{props.children}</span>;
}

export function Heading(props: { title: View; above?: View; children?: View }): View {
  return (
    <div class="hv-heading">
      <div>
        {props.above}
        <h1>{props.title}</h1>
      </div>
      <div class="hv-actions">{props.children}</div>
    </div>
  );
}

export function LoadFailure({ reading }: { reading: Reading<unknown> }): View {
  const { texts } = useScene();
  return (
    <Show when={reading.error}>
      <div class="hv-banner hv-bad" role="alert">
        <p>
          <b>{texts.loadFailed}</b> {() => describeFailure(reading.error())}
        </p>
        <button type="button" onClick={reading.retry}>
          {texts.retry}
        </button>
      </div>
    </Show>
  );
}

export function download(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  // The browser reads it only once the download has begun.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
