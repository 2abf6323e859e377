import {
  type Component,
  createElement,
  effect,
  inject,
  onMount,
  provide,
  Show,
  signal,
  useKeyboard,
  type View,
} from '../../runtime/index';
import { type AdminTexts, TEXTS } from '../texts';
import { Dialog } from './dialog';
import { preloadLater, WithLater } from './later';
import { createNotices, NoticeList } from './notices';
import { usePreferences } from './preferences';
import {
  type Navigation,
  type Place,
  type Question,
  type Scene,
  SceneContext,
  SINGLE_KEYS,
  useShortcut,
} from './scene';

export interface AdminSettings {
  /** Replaces any of the words on the screens. */
  texts?: Partial<AdminTexts>;
  /** How numbers and dates are shown and typed. The browser's by default. */
  locale?: string;
}

export interface AdminProviderProps extends AdminSettings {
  /** Called when a person asks for another screen. Without it, the parts offer no way to one. */
  onNavigate?(place: Place): void;
  children?: View;
}

/**
 * Gives the parts that are used without `Admin` their words, their way to other screens, and one set of notices and
 * shortcuts.
 * @example <AdminProvider onNavigate={place.set}><RecordList collection={airports} /></AdminProvider>
 */
export function AdminProvider(props: AdminProviderProps): View {
  const { onNavigate } = props;
  const navigation: Navigation | undefined = onNavigate && {
    go: (place) => onNavigate(place),
    link: (place, own) => (
      <button type="button" class={own.class ?? 'hv-link'} onClick={() => onNavigate(place)}>
        {own.children}
      </button>
    ),
  };
  return (
    <Stage settings={props} navigation={navigation}>
      {() => props.children}
    </Stage>
  );
}

export function Stage(props: { settings: AdminSettings; navigation?: Navigation; children: View }): View {
  const asked = signal<Question & { answer(yes: boolean): void }>();
  const isHelping = signal(false);
  const texts = { ...TEXTS, ...props.settings.texts };
  const scene: Scene = {
    texts,
    locale: props.settings.locale,
    navigation: props.navigation,
    notices: createNotices(),
    keyboard: useKeyboard(),
    showHelp: () => isHelping.set(true),
    confirm: (question) =>
      new Promise((resolve) => {
        asked.peek()?.answer(false);
        asked.set({
          ...question,
          answer: (yes) => {
            asked.set(undefined);
            resolve(yes);
          },
        });
      }),
  };
  provide(SceneContext, scene);
  effect(() => scene.keyboard.setScope(usePreferences().singleKeys() ? SINGLE_KEYS : null));
  onMount(preloadLater);
  useShortcut('?', texts.shortcuts, scene.showHelp);
  return (
    <div class="hv-admin">
      {props.children}
      <NoticeList />
      <Show when={isHelping}>
        <WithLater>{({ Help }) => <Help onClose={() => isHelping.set(false)} />}</WithLater>
      </Show>
      <Show when={asked}>
        {({ title, text, yes, no, answer }) => (
          <Dialog title={title} onClose={() => answer(false)}>
            <p>{text}</p>
            <div class="hv-actions">
              <button type="button" class="hv-primary" onClick={() => answer(false)}>
                {no}
              </button>
              <button type="button" class="hv-danger" onClick={() => answer(true)}>
                {yes}
              </button>
            </div>
          </Dialog>
        )}
      </Show>
    </div>
  );
}

/** Lets a part be used alone: outside any provider, it brings its own. */
export function asPart<P extends object>(Part: Component<P>): Component<P> {
  return (props) =>
    inject(SceneContext) ? Part(props) : <Stage settings={{}}>{createElement(() => Part(props))}</Stage>;
}
