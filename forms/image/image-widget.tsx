import type { SchemaField } from '../../model/index';
import { batch, effect, Show, signal, type View } from '../../runtime/index';
import { focusInto } from '../view/scene';
import type { AddRowsProps, Widget, WidgetProps } from '../view/widget';
import { IMAGE_MESSAGES, type ImageMessages } from './image-messages';
import { takeIn } from './intake';
import { PickButton } from './pick-button';
import { createPreview, type Preview } from './preview';
import { type ShrinkOptions, withDefaults } from './shrink-image';

export interface ImageWidgetOptions extends ShrinkOptions {
  /** Adds a button that opens a phone's camera: the back one, or the one that faces the `user`. */
  capture?: 'environment' | 'user';
  messages?: Partial<ImageMessages>;
}

/**
 * Makes a widget for file fields that takes a photo, shrinks it and shows it. In a list, several can be picked at once.
 * @example <SchemaForm form={form} onSubmit={save} widgets={{ file: createImageWidget({ maxSize: 1600 }) }} />
 */
export function createImageWidget(options: ImageWidgetOptions = {}): Widget {
  const { capture } = options;
  const shrinking = withDefaults(options);
  const messages = { ...IMAGE_MESSAGES, ...options.messages };
  const acceptOf = (info: SchemaField): string => info.constraints?.accept?.join() ?? 'image/*';

  function ImageInput({ field, info, attributes }: WidgetProps): View {
    const { id, 'aria-required': _, ...described } = attributes;
    const file = (): Blob | undefined => {
      const value = field.value();
      return value instanceof Blob ? value : undefined;
    };
    const preview = signal<Preview | undefined>(undefined);
    effect(() => {
      const current = file();
      preview.set(current && createPreview(current, messages, info.label));
    });
    const keepFocus = (): void => focusInto(document.getElementById(id)?.querySelector('.hv-image-actions'));
    const picking = {
      accept: acceptOf(info),
      onPick: ([picked]: [File, ...File[]]) =>
        batch(() => {
          takeIn(field, picked, info, shrinking);
          field.markTouched();
        }),
    };
    const remove = (): void => {
      keepFocus();
      field.value.set(undefined);
    };
    // A row, whose key is empty, has its list's button for removing it.
    const isRemovable = (): boolean => Boolean(file() && info.key);
    const retry = (): void => {
      keepFocus();
      preview()?.retry();
    };
    return (
      // biome-ignore lint/a11y/useSemanticElements: its label is drawn outside it, where a fieldset's cannot be
      <div class="hv-image" role="group" id={id} aria-labelledby={`${id}-label`} {...described}>
        {() => preview()?.picture}
        <div role="status">{() => preview()?.note() || undefined}</div>
        <div class="hv-image-actions">
          {capture && (
            <PickButton {...picking} capture={capture} text={() => (file() ? messages.retake : messages.take)} />
          )}
          <PickButton {...picking} text={() => (file() ? messages.replace : messages.choose)} />
          <Show when={isRemovable}>
            <button type="button" onClick={remove}>
              {messages.remove}
            </button>
          </Show>
          <Show when={() => preview()?.hasFailed()}>
            <button type="button" onClick={retry}>
              {messages.retry}
            </button>
          </Show>
        </div>
      </div>
    );
  }

  function AddRows({ list, info, id, room }: AddRowsProps): View {
    const picking = {
      accept: acceptOf(info),
      isIdle: () => room() <= 0,
      // Photos beyond the limit are added too, with the schema's error, so that the person chooses which to drop.
      onPick: (files: File[]) =>
        batch(() => {
          for (const file of files) takeIn(list.push(), file, info, shrinking);
          list.markTouched();
        }),
    };
    return (
      <div class="hv-image-actions">
        {capture && <PickButton {...picking} capture={capture} text={() => messages.take} />}
        <PickButton {...picking} id={id} multiple text={() => messages.chooseSeveral} />
      </div>
    );
  }

  return Object.assign(ImageInput, { AddRows });
}
