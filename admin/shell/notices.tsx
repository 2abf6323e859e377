import { effect, For, onCleanup, Show, signal, useAnnounce, type View } from '../../runtime/index';
import { useScene, useShortcut } from './scene';

export interface Notice {
  text: string;
  /** It stays until it is closed. */
  isError?: boolean;
  /** Offers to undo. One of the two is called, once. */
  undoable?: { commit(): void; undo(): void };
}

export interface Notices {
  all(): Notice[];
  show(notice: Notice): void;
  close(notice: Notice, undo?: boolean): void;
}

const SHOWN_MS = 4000;
const UNDO_MS = 8000;

export function createNotices(): Notices {
  const all = signal<Notice[]>([]);
  const announce = useAnnounce();

  function close(notice: Notice, undo = false): void {
    if (!all.peek().includes(notice)) return;
    all.update((notices) => notices.filter((each) => each !== notice));
    notice.undoable?.[undo ? 'undo' : 'commit']();
  }

  function commitAll(): void {
    for (const notice of all.peek()) if (notice.undoable) close(notice);
  }

  // A page that is hidden may never run again. One that is being closed is asked to wait, since a request would be cut off.
  const onHide = (): void => void (document.hidden && commitAll());
  const onUnload = (event: Event): void => {
    event.preventDefault();
    commitAll();
  };
  effect(() => {
    if (!all().some(({ undoable }) => undoable)) return;
    document.addEventListener('visibilitychange', onHide);
    addEventListener('beforeunload', onUnload);
    return () => {
      document.removeEventListener('visibilitychange', onHide);
      removeEventListener('beforeunload', onUnload);
    };
  });
  onCleanup(commitAll);

  return {
    all,
    close,
    show(notice) {
      all.update((notices) => [...notices.filter((each) => each.undoable || each.text !== notice.text), notice]);
      announce(notice.text, notice.isError ? 'assertive' : 'polite');
    },
  };
}

export function NoticeList(): View {
  const { notices, texts } = useScene();
  /** Where the focus was before it came to a notice. */
  let origin: HTMLElement | null = null;

  /** A notice that goes with the focus in it hands that back, or else to the screen. */
  function close(notice: Notice, undo?: boolean): void {
    const admin = document.activeElement?.closest('.hv-notices')?.closest('.hv-admin');
    notices.close(notice, undo);
    queueMicrotask(() => {
      const screen = admin?.querySelector<HTMLElement>('.hv-records') ?? admin?.querySelector<HTMLElement>('h1');
      if (screen) screen.tabIndex = -1;
      for (const target of admin ? [origin, screen, admin.querySelector<HTMLElement>('.hv-main')] : [])
        if (document.activeElement === document.body) target?.focus({ preventScroll: true });
    });
  }

  function onFocusIn({ relatedTarget }: FocusEvent): void {
    if (!(relatedTarget as Element | null)?.closest('.hv-notices')) origin = relatedTarget as HTMLElement | null;
  }

  useShortcut('u', texts.undo, () => {
    const last = notices.all().findLast(({ undoable }) => undoable);
    if (last) close(last, true);
  });
  const row = (notice: Notice): View => {
    const isHeld = signal(false);
    effect(() => {
      if (notice.isError || isHeld()) return;
      const timer = setTimeout(() => notices.close(notice), notice.undoable ? UNDO_MS : SHOWN_MS);
      return () => clearTimeout(timer);
    });
    const [hold, release] = [() => isHeld.set(true), () => isHeld.set(false)];
    return (
      <li
        class={['hv-notice', { 'hv-bad': notice.isError }]}
        onPointerMove={hold}
        onPointerLeave={release}
        onFocusIn={hold}
        onFocusOut={release}
      >
        <span>{notice.text}</span>
        <Show when={notice.undoable}>
          <button type="button" onClick={() => close(notice, true)}>
            {texts.undo}
          </button>
        </Show>
        <button type="button" aria-label={texts.close} onClick={() => close(notice)}>
          ×
        </button>
      </li>
    );
  };
  return (
    <Show when={() => notices.all().length}>
      <section class="hv-notices" aria-label={texts.notices} onFocusIn={onFocusIn}>
        <ul>
          <For each={notices.all}>{row}</For>
        </ul>
      </section>
    </Show>
  );
}
