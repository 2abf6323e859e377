import type { View } from '../../runtime/index';

let count = 0;

export function createElementId(): string {
  return `hv-admin-${++count}`;
}

/** A modal dialog that is open for as long as it is shown. The browser confines the focus, and gives it back. */
export function Dialog(props: { title: string; onClose(): void; children: View }): View {
  const id = createElementId();
  const open = (dialog: HTMLDialogElement): (() => void) => {
    dialog.showModal();
    return () => dialog.close();
  };
  return (
    // The page's shortcuts must not act on what is behind it.
    <dialog
      class="hv-dialog"
      aria-labelledby={id}
      ref={open}
      onClose={props.onClose}
      onKeyDown={(event) => event.stopPropagation()}
    >
      <h2 id={id}>{props.title}</h2>
      {props.children}
    </dialog>
  );
}
