import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import type { Key, TabDriver } from './driver';
import { evaluate } from './evaluate';

export interface PickedFile {
  name: string;
  bytes: Uint8Array | string;
}

/** An element that is looked for anew at each use. Actions wait for it to appear; readings are for `expect.poll`. */
export type Control = ReturnType<typeof createControl>;

let picks = 0;

/** `all` is an expression that gives the elements that match. Without `index`, there must be just one. */
export function createControl(driver: TabDriver, all: string, index?: number) {
  const element =
    index === undefined ? `((found) => (found.length === 1 ? found[0] : undefined))(${all})` : `${all}.at(${index})`;
  /** Gives `undefined` while the element is absent. */
  const read = <T, A>(run: (element: any, argument: A) => T, argument?: A) =>
    evaluate<Awaited<T> | undefined>(
      driver,
      `((element) => element && (${run})(element, ${JSON.stringify(argument)}))(${element})`,
    );
  async function act<T, A>(run: (element: any, argument: A) => T, argument?: A) {
    let result: Awaited<T> | undefined;
    const attempt = async () => {
      result = await read(run, argument);
      return result;
    };
    await expect.poll(attempt, { message: `Waiting for ${all.slice(-120)}`, intervals: [20, 100] }).toBeTruthy();
    return result as NonNullable<Awaited<T>>;
  }
  const focus = () =>
    act((control) => {
      control.focus();
      return control === document.activeElement;
    });

  return {
    focus,
    async click() {
      const { x, y } = await act(pointAt);
      await driver.click(x, y);
    },
    async type(text: string) {
      await focus();
      await driver.type(text);
    },
    async press(key: Key) {
      await focus();
      await driver.press(key);
    },
    /** Replaces the text by typing. A select or a date, whose keys differ between engines, is set by script. */
    async fill(text: string) {
      await focus();
      if ((await act(selectOrSet, text)) === 'selected') await (text ? driver.type(text) : driver.press('Backspace'));
    },
    /** Picks files from the disk. The browser takes their types from their names. */
    async pick(...files: PickedFile[]) {
      const folder = test.info().outputPath(`picked-${++picks}`);
      await mkdir(folder, { recursive: true });
      for (const { name, bytes } of files) await writeFile(join(folder, name), bytes);
      const paths = files.map(({ name }) => join(folder, name));
      await act(() => true);
      await driver.pickFiles(element, paths);
      return paths;
    },
    read,
    count: () => evaluate<number>(driver, `${all}.length`),
    text: () => read((found): string => found.textContent),
    value: () => read((found): string => found.value),
    isChecked: () => read((found): boolean => found.checked),
    isFocused: () => read((found) => found === document.activeElement),
    description: () =>
      read((found: Element) =>
        (found.getAttribute('aria-describedby') ?? '')
          .split(' ')
          .map((id) => document.getElementById(id)?.textContent)
          .join(' '),
      ),
  };
}

/** The middle of an element, once nothing covers it. */
function pointAt(element: Element) {
  element.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  const box = element.getClientRects()[0];
  if (!box) return;
  const [x, y] = [Math.round(box.x + box.width / 2), Math.round(box.y + box.height / 2)];
  return element.contains(document.elementFromPoint(x, y)) ? { x, y } : undefined;
}

function selectOrSet(control: HTMLInputElement, text: string) {
  if (!/^(select|date|time)/.test(control.type)) {
    control.select();
    return 'selected';
  }
  control.value = text;
  for (const type of ['input', 'change']) control.dispatchEvent(new Event(type, { bubbles: true }));
  return 'set';
}
