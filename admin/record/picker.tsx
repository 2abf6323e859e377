import {
  batch,
  type Component,
  computed,
  effect,
  For,
  type HtmlProps,
  Show,
  signal,
  toValue,
} from '../../runtime/index';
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
/** How many matches are looked through for an exact one. */
const CANDIDATES = 100;

const settlers = /* @__PURE__ */ new WeakMap<Element, () => Promise<boolean> | undefined>();

/**
 * Turns what is typed in the pickers inside `root` into choices. If that takes time, it gives a promise of the first
 * text box whose text names no one record.
 */
export function settlePickers(root: Element): Promise<HTMLElement | null | undefined> | undefined {
  const pickers = [...root.querySelectorAll('.hv-picker')];
  const answers = pickers.map((picker) => settlers.get(picker)?.());
  if (answers.some(Boolean))
    return Promise.all(answers).then((all) => pickers[all.indexOf(false)]?.querySelector('input'));
}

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
  const sort = model.toOrder(
    model.options.sort ?? (typeof model.options.title === 'string' ? model.options.title : ''),
  );
  const found = computed(() =>
    isOpen()
      ? model.source.watchPage(() => ({ search: search(), sort, filters: {}, page: 1, pageSize: OPTIONS }))
      : undefined,
  );
  const options = computed(() => found()?.value()?.items ?? []);
  const isCurrent = (): boolean => search() === (typed() ?? '') && !found()?.loading();
  /** Enter came before the answer to what was typed. */
  const isEager = signal(false);
  /** Why the text that was left in the box picks nothing. */
  const problem = signal<string>();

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
      problem.set(undefined);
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
    if (event.key === 'Escape' && problem()) close();
    if (event.isComposing || !(step || (isOpen() && (event.key === 'Enter' || event.key === 'Escape')))) return;
    event.preventDefault();
    if (step && isOpen()) active.set((active() + step + options().length) % (options().length || 1));
    else if (step) isOpen.set(true);
    else if (event.key === 'Escape' || typed() === '') leave(event.key === 'Enter');
    else isEager.set(true);
    document.getElementById(`${id}-${active()}`)?.scrollIntoView({ block: 'nearest' });
  }

  /** Emptying the box clears the choice. Other text gives way to the choice that stands. */
  function leave(mayClear = true): void {
    batch(() => {
      if (mayClear && typed() === '') props.onChange(undefined);
      close();
    });
  }

  /** Takes the text as it stands, for a person who has gone on without choosing. */
  function settle(): Promise<boolean> | undefined {
    const text = typed();
    if (text && !text.trim()) typed.set('');
    if (!text?.trim() || text === chosen()) return void leave();
    isOpen.set(false);
    isEager.set(false);
    return takeExact(text);
  }

  async function takeExact(text: string): Promise<boolean> {
    const isText = (name: unknown): boolean => String(name).trim().toLowerCase() === text.trim().toLowerCase();
    let reason = texts.pickOne;
    let exact: Row[] = [];
    try {
      const query = { search: text.trim(), sort, filters: {}, page: 1, pageSize: CANDIDATES };
      const { items, total } = await model.source.find(query);
      if (total <= items.length)
        exact = items.filter(
          (each) => isText(model.titleOf(each, texts)) || (!model.isKeyMade && isText(model.keyOf(each))),
        );
    } catch (failure) {
      reason = describeFailure(failure);
    }
    // The person, or an earlier search for the same text, may have got here first.
    if (typed() !== text) return typed() === undefined;
    if (exact.length === 1) choose(exact[0]);
    else problem.set(reason);
    return exact.length === 1;
  }

  function onBlur(event: FocusEvent): void {
    const box = event.currentTarget as HTMLElement;
    const settleIfLeft = (): void => void (box.isConnected && !box.matches(':focus') && settle());
    if (typed() && document.body.matches(':active')) {
      // A message would push what is being pressed from under the pointer, and lose the click.
      isOpen.set(false);
      addEventListener('pointerup', () => setTimeout(settleIfLeft), { once: true });
    } else settleIfLeft();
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
  const chosen = (): string => (isBlank(props.value()) ? '' : labelOf(model, props.value() as Key, texts));
  const isExpanded = (): boolean => options().length > 0;
  return (
    <div class="hv-picker" ref={(node) => settlers.set(node, settle)}>
      <input
        type="text"
        role="combobox"
        autocomplete="off"
        placeholder={texts.search}
        {...props.attributes}
        aria-invalid={() => Boolean(problem()) || toValue(props.attributes?.['aria-invalid'])}
        aria-describedby={() => (problem() ? `${id}-problem` : toValue(props.attributes?.['aria-describedby']))}
        aria-autocomplete="list"
        aria-expanded={isExpanded}
        aria-controls={() => (isExpanded() && id) || undefined}
        aria-activedescendant={() => (isExpanded() ? `${id}-${active()}` : undefined)}
        value={() => typed() ?? chosen()}
        data-typed={() => typed() !== undefined || undefined}
        onInput={({ currentTarget }) =>
          batch(() => {
            typed.set(currentTarget.value);
            problem.set(undefined);
            isOpen.set(true);
            isEager.set(false);
          })
        }
        onClick={({ currentTarget }) => {
          if (!isOpen()) currentTarget.select();
          isOpen.set(true);
        }}
        onKeyDown={onKeyDown}
        on:blur={onBlur}
      />
      <Show when={problem}>
        <p id={`${id}-problem`} class="hv-error" role="alert">
          {problem}
        </p>
      </Show>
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
                  {model.titleOf(record, texts)}
                  {!model.isKeyMade && !model.titleOf(record, texts).includes(String(model.keyOf(record))) && (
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
