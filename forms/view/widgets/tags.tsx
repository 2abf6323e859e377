import { kindOf } from '../../../model/index';
import { batch, computed, For, signal, type View } from '../../../runtime/index';
import type { WidgetProps } from '../widget';
import { asTyped } from './inputs';

/** A list of short texts. What is still in the box is its last item already, so no way of saving leaves it out. */
export function Tags({ field, info, attributes, messages, locale }: WidgetProps): View {
  const row = info.item ?? { type: 'string' };
  const show = (item: unknown): string => asTyped(item, row, locale);
  const hasDecimalComma = show(0.001).includes(',') && !Number.isInteger(info.item?.constraints?.step);
  const separator = hasDecimalComma ? ';' : ',';
  const items = (): unknown[] => [...((field.value() ?? []) as unknown[])];
  const toItem = (text: string): unknown => {
    const parsed = kindOf(row).typing?.(row, locale).parse?.(text);
    return parsed && 'value' in parsed ? parsed.value : text;
  };
  /** The text in the box, and the items that it was typed behind. */
  const box = signal({ text: '', before: [] as unknown[], made: [] as unknown[] });
  const isTyping = computed(() => {
    const { made } = box();
    return made.length === items().length && made.every((item, at) => item === items()[at]);
  });
  const done = computed(() => (isTyping() ? box().before : items()));
  const set = (before: unknown[], text: string): void =>
    batch(() => {
      const made = withTexts(before, [text]);
      box.set({ text, before, made });
      field.value.set(info.kind === 'set' ? new Set(made) : made);
    });
  const withTexts = (list: unknown[], texts: string[]): unknown[] => [
    ...list,
    ...new Set(
      texts.flatMap((text) => (text.trim() ? [toItem(text.trim())] : [])).filter((item) => !list.includes(item)),
    ),
  ];
  const text = (): string => (isTyping() ? box().text : '');
  const finish = (): void => set(withTexts(done(), [text()]), '');

  function onInput({ currentTarget, isComposing }: InputEvent & { currentTarget: HTMLInputElement }): void {
    const parts = isComposing ? [currentTarget.value] : currentTarget.value.split(separator);
    const last = parts.pop() as string;
    set(withTexts(done(), parts), parts.length > 0 ? last.trimStart() : last);
    currentTarget.value = text();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.isComposing || !text()) return;
    event.preventDefault();
    finish();
  }

  const remove = (item: unknown): void => {
    document.getElementById(attributes.id)?.focus();
    set(
      done().filter((each) => each !== item),
      text(),
    );
  };
  return (
    <div class="hv-tags">
      <ul>
        <For each={done}>
          {(item) => (
            <li>
              {show(item)}
              <button type="button" aria-label={`${messages.remove}: ${show(item)}`} onClick={() => remove(item)}>
                ×
              </button>
            </li>
          )}
        </For>
      </ul>
      <input
        type="text"
        placeholder={info.placeholder}
        value={text}
        onInput={onInput as never}
        onKeyDown={onKeyDown}
        onBlur={field.markTouched}
        {...attributes}
      />
    </div>
  );
}
