import type { View } from '../../runtime/index';

interface PickButtonProps {
  text: () => string;
  accept: string;
  capture?: 'environment' | 'user';
  multiple?: boolean;
  id?: string;
  isIdle?: () => boolean;
  onPick(files: [File, ...File[]]): void;
}

/** A button that opens the camera or the file picker. The input is hidden, as it would say "No file chosen" beside a photo. */
export function PickButton({ text, accept, capture, multiple, id, isIdle, onPick }: PickButtonProps): View {
  function open(event: Event): void {
    if (!isIdle?.()) ((event.currentTarget as Element).nextElementSibling as HTMLElement).click();
  }
  function take(event: Event): void {
    const input = event.currentTarget as HTMLInputElement;
    const [first, ...rest] = input.files ?? [];
    // So that the same file can be picked again.
    input.value = '';
    if (first) onPick([first, ...rest]);
  }
  return (
    <>
      <button type="button" id={id} aria-disabled={isIdle} onClick={open}>
        {text}
      </button>
      <input type="file" hidden accept={accept} capture={capture} multiple={multiple} onChange={take} />
    </>
  );
}
