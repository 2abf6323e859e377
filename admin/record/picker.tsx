import { batch, type Component, computed, effect, For, type HtmlProps, Show, signal } from '../../runtime/index';
import type { Collection, Model } from '../data/collection';
import { isBlank, type Key, type Row } from '../schema';
import { createElementId } from '../shell/dialog';
import { describeFailure } from '../shell/parts';
import { asPart } from '../shell/provider';
import { useScene } from '../shell/scene';
import { labelOf } from '../shell/value';

export interface ReferencePickerProps {
  collection: Collection;
  /** The chosen record's key. */
  value(): Key | null | undefined;
  onChange(key: Key | undefined): void;
  /** For the text box: its `id` or `aria-label`, say. */
  attributes?: HtmlProps<HTMLInputElement>;
}

const OPTIONS = 10;
const DEBOUNCE_MS = 150;

/**
 * A text box that searches a collection and picks one of its records.
 * @example <ReferencePicker collection={airports} value={code} onChange={code.set} attributes={{ id: 'airport' }} />
 */
export const ReferencePicker: Component<ReferencePickerProps> = /* @__PURE__ */ asPart((props) => {
  const model = props.collection as Model;
  const { texts } = useScene();
  const id = createElementId();
  /** What has been typed since the last choice. */
  const typed = signal<string>();
  const [isOpen, search, active] = [signal(false), signal(''), signal(0)];
  const sort = [model.options.sort ?? (typeof model.options.title === 'string' ? model.options.title : [])].flat();
  const found = computed(() =>
    isOpen()
      ? model.source.watchPage(() => ({ search: search(), sort, filters: {}, page: 1, pageSize: OPTIONS }))
      : undefined,
  );
  const options = computed(() => found()?.value()?.items ?? []);
  const isCurrent = (): boolean => search() === (typed() ?? '') && !found()?.loading();
  /** Enter came before the answer to what was typed. */
  const isEager = signal(false);

  effect(() => {
    const text = typed() ?? '';
    const timer = setTimeout(
      () =>
        batch(() => {
          search.set(text);
          active.set(0);
        }),
      model.store || !text ? 0 : DEBOUNCE_MS,
    );
    return () => clearTimeout(timer);
  });
  effect(() => {
    if (!isEager() || !isCurrent()) return;
    isEager.set(false);
    choose(options()[active()]);
  });

  function close(): void {
    batch(() => {
      isOpen.set(false);
      typed.set(undefined);
      isEager.set(false);
    });
  }

  function choose(record: Row | undefined): void {
    if (record)
      batch(() => {
        props.onChange(model.keyOf(record));
        close();
      });
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing || !(step || (isOpen() && (event.key === 'Enter' || event.key === 'Escape')))) return;
    event.preventDefault();
    if (step && isOpen()) active.set((active() + step + options().length) % (options().length || 1));
    else if (step) isOpen.set(true);
    else if (event.key === 'Escape' || typed() === '') leave(event.key === 'Enter');
    else isEager.set(true);
    document.getElementById(`${id}-${active()}`)?.scrollIntoView({ block: 'nearest' });
  }

  /** Emptying the box clears the choice. Other text that picks nothing gives way to the choice that stands. */
  function leave(mayClear = true): void {
    batch(() => {
      if (mayClear && typed() === '') props.onChange(undefined);
      close();
    });
  }

  const note = (): string | false => {
    const page = found()?.value();
    if (found()?.error()) return describeFailure(found()?.error());
    return !page
      ? texts.loading
      : page.total === 0
        ? texts.noMatch
        : page.total > page.items.length && texts.moreMatches;
  };
  const chosen = (): string => (isBlank(props.value()) ? '' : labelOf(model, props.value() as Key));
  const isExpanded = (): boolean => options().length > 0;
  return (
    <div class="hv-picker">
      <input
        type="text"
        role="combobox"
        autocomplete="off"
        placeholder={texts.search}
        {...props.attributes}
        aria-autocomplete="list"
        aria-expanded={isExpanded}
        aria-controls={() => (isExpanded() && id) || undefined}
        aria-activedescendant={() => (isExpanded() ? `${id}-${active()}` : undefined)}
        value={() => typed() ?? chosen()}
        onInput={({ currentTarget }) =>
          batch(() => {
            typed.set(currentTarget.value);
            isOpen.set(true);
            isEager.set(false);
          })
        }
        onClick={({ currentTarget }) => {
          if (!isOpen()) currentTarget.select();
          isOpen.set(true);
        }}
        onKeyDown={onKeyDown}
        on:blur={() => leave()}
      />
      <Show when={isOpen}>
        {/* biome-ignore lint/a11y/noStaticElementInteractions: it only keeps the focus in the text box */}
        <div class="hv-options" onMouseDown={(event) => event.preventDefault()}>
          <div id={id} role="listbox" aria-label={model.label} hidden={() => !isExpanded()}>
            <For each={options} key={model.keyField}>
              {(record, index) => (
                // biome-ignore lint/a11y/useKeyWithClickEvents: the text box takes the keys
                <div
                  id={() => `${id}-${index()}`}
                  role="option"
                  tabIndex={-1}
                  aria-selected={() => index() === active()}
                  onClick={() => choose(record)}
                >
                  {model.titleOf(record)}
                  {!model.isKeyMade && !model.titleOf(record).includes(String(model.keyOf(record))) && (
                    <small>{model.keyOf(record)}</small>
                  )}
                </div>
              )}
            </For>
          </div>
          <p role="status">{note}</p>
        </div>
      </Show>
    </div>
  );
});
