import { createFileUrl, isDeferredFile } from '../../model/index';
import { computed, signal, type View } from '../../runtime/index';
import type { ImageMessages } from './image-messages';
import { intakeOf } from './intake';

export interface Preview {
  picture: View;
  /** What there is to say about the file, if anything. */
  note(): string;
  /** Whether the file is not on the device, and fetching it has failed. */
  hasFailed(): boolean;
  retry(): unknown;
}

/** Inline, since schema forms have no style sheet and a photo would otherwise be as wide as its pixels. */
const FIT = { 'max-width': '100%', 'max-height': 'var(--hv-image-height, 12rem)' };

/** Call it again when the file's intake changes. */
export function createPreview(file: Blob, messages: ImageMessages, label: string): Preview {
  const intake = intakeOf(file);
  if (intake === 'shrinking')
    return { picture: null, note: () => messages.shrinking, hasFailed: () => false, retry() {} };
  const name = (file as File).name || label;
  const { url, status, isPicture, load } = createFileUrl(file);
  const isBroken = signal(isDeferredFile(file) && !isPicture);
  const src = computed(() => (isBroken() ? undefined : url()));
  return {
    picture: () => src() && <img src={src()} alt={name} style={FIT} onError={() => isBroken.set(true)} />,
    note() {
      if (status() === 'loading') return messages.loading;
      if (status() === 'failed') return messages.notOnDevice(name);
      if (intake === 'not-shrunk') return messages.notShrunk(name);
      return isBroken() ? messages.notShown(name) : '';
    },
    hasFailed: () => status() === 'failed',
    retry: load,
  };
}
