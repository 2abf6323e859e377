import type { View } from '../../runtime/index';
import { Dialog } from './dialog';
import { usePreferences } from './preferences';
import { useScene } from './scene';

/** Lists the shortcuts of the screen that is behind it. */
export function Help(props: { onClose(): void }): View {
  const { keyboard, texts } = useScene();
  const { singleKeys } = usePreferences();
  const mod = /Mac|iPhone|iPad/.test(navigator.platform) ? '⌘' : 'Ctrl';
  return (
    <Dialog title={texts.shortcuts} onClose={props.onClose}>
      <dl class="hv-shortcuts">
        {keyboard
          .getBindings()
          .toReversed()
          .map(({ shortcut, description }) => [
            <dt>
              <kbd>{shortcut.replace('mod', mod)}</kbd>
            </dt>,
            <dd>{description}</dd>,
          ])}
      </dl>
      <label class="hv-check">
        <input type="checkbox" checked={singleKeys} onChange={(event) => singleKeys.set(event.currentTarget.checked)} />
        {texts.singleKeys}
      </label>
      <div class="hv-actions">
        <button type="button" autofocus onClick={props.onClose}>
          {texts.close}
        </button>
      </div>
    </Dialog>
  );
}
