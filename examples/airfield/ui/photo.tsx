import { onCleanup, Show } from 'haversack';
import type { Widget } from 'haversack/forms/zod';

/** A file input that a phone answers with its camera or its library, and that shows the picture. */
export const PhotoInput: Widget = ({ field, attributes }) => (
  <>
    <Show when={() => field.value() as File | undefined}>
      {(file) => {
        const src = URL.createObjectURL(file);
        onCleanup(() => URL.revokeObjectURL(src));
        return <img class="hv-picture photo" src={src} alt={file.name} />;
      }}
    </Show>
    <input type="file" accept="image/*" {...field.bind()} {...attributes} />
  </>
);
