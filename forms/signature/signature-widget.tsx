import { createFileUrl } from '../../model/index';
import { batch, effect, Show, signal, type View } from '../../runtime/index';
import type { Widget, WidgetProps } from '../view/widget';
import { drawStroke, HEIGHT, toFile, WIDTH, wipe, writeName } from './pad';

export interface SignatureMessages {
  /** Labels the box for those who cannot draw. */
  typeName: string;
  clear: string;
  /** Describes the picture. */
  signed: string;
}

export interface SignatureWidgetOptions {
  messages?: Partial<SignatureMessages>;
}

const MESSAGES: SignatureMessages = { typeName: 'Or type your name', clear: 'Clear', signed: 'The signature' };

/**
 * Makes a widget in which a person signs with a finger, a pen or the keyboard. A file field gets a PNG, and a text
 * field the same as a data URL.
 * @example <SchemaForm form={form} onSubmit={save} widgets={{ signature: createSignatureWidget() }} />
 */
export function createSignatureWidget({ messages }: SignatureWidgetOptions = {}): Widget {
  const words = { ...MESSAGES, ...messages };
  return ({ field, info, attributes }: WidgetProps): View => {
    const [canvas, drawn, name] = [signal<HTMLCanvasElement>(), signal<unknown>(), signal('')];
    /** One that was loaded, or made before the widget was drawn anew. It can be cleared, and not added to. */
    const earlier = (): unknown => (field.value() !== drawn() && field.value()) || undefined;
    effect(() => {
      const pad = canvas();
      if (!pad || (field.value() && !earlier())) return;
      wipe(pad);
      drawn.set(undefined);
      name.set('');
    });
    const set = (url: string | undefined): void => {
      const value = info.type === 'string' ? (url ?? '') : url && toFile(url);
      batch(() => {
        drawn.set(value);
        field.value.set(value);
        field.markTouched();
      });
    };
    const take = (): void => set(canvas()?.toDataURL('image/png'));

    function onPointerDown(event: PointerEvent): void {
      const pad = canvas();
      if (!pad || !event.isPrimary || event.button !== 0 || info.readOnly) return;
      if (name()) wipe(pad);
      name.set('');
      drawStroke(pad, event, take);
    }

    function onName(text: string): void {
      batch(() => {
        name.set(text);
        writeName(canvas() as HTMLCanvasElement, text);
        if (text.trim()) take();
        else set(undefined);
      });
    }

    const { id, 'aria-required': _, ...described } = attributes;
    const clear = (): void => {
      set(undefined);
      document.getElementById(id)?.querySelector('input')?.focus();
    };
    return (
      // biome-ignore lint/a11y/useSemanticElements: its label is drawn outside it, where a fieldset's cannot be
      <div class="hv-signature" role="group" id={id} aria-labelledby={`${id}-label`} {...described}>
        <Show when={earlier}>{(value) => <Picture value={value} text={words.signed} />}</Show>
        <div hidden={() => Boolean(earlier())}>
          <canvas
            ref={canvas.set}
            width={WIDTH}
            height={HEIGHT}
            style={{ 'touch-action': 'none', 'max-width': '100%' }}
            onPointerDown={onPointerDown}
          />
          <label>
            {words.typeName} <input type="text" value={name} onInput={(event) => onName(event.currentTarget.value)} />
          </label>
        </div>
        <button type="button" onClick={clear}>
          {words.clear}
        </button>
      </div>
    );
  };
}

function Picture({ value, text }: { value: unknown; text: string }): View {
  const source = value instanceof Blob ? createFileUrl(value).url : String(value);
  return <img src={source} alt={text} style={{ 'max-width': '100%' }} />;
}
