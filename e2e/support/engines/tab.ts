import { createControl } from './control';
import type { TabDriver } from './driver';
import { evaluate } from './evaluate';

export type Tab = ReturnType<typeof createTab>;

export function createTab(driver: TabDriver) {
  const named = (selector: string) => (name: string, index?: number) =>
    createControl(driver, `(${findByName})(...${JSON.stringify([selector, name])})`, index);
  const { goto, reload, close, type, press, screenshot } = driver;
  const run = <T = unknown, A = undefined>(script: string | ((argument: A) => T), argument?: A) =>
    evaluate<Awaited<T>>(driver, typeof script === 'string' ? script : `(${script})(${JSON.stringify(argument)})`);
  return {
    goto,
    reload,
    close,
    type: async (text: string) => void (text && (await type(text))),
    press,
    screenshot,
    /** Runs a script, or a function with one argument. The argument and the awaited result travel as JSON. */
    evaluate: run,
    url: () => run<string>('location.href'),
    /** Runs a script that makes the page ask a question, and answers it. */
    answer: (script: string, accept: boolean) =>
      driver.answerDialog(accept, () => run(`void setTimeout(() => { ${script} })`)),
    field: named('input, select, textarea'),
    button: named('button'),
    link: named('a[href]'),
    find: (selector: string, index?: number) =>
      createControl(driver, `[...document.querySelectorAll(${JSON.stringify(selector)})]`, index),
    /** Playwright's own page, for a test that is skipped outside Chromium. */
    get playwright() {
      if (!driver.playwright) throw new Error('Only Chromium has a Playwright page. Skip this test elsewhere.');
      return driver.playwright;
    },
  };
}

function findByName(selector: string, name: string) {
  // Not `element.labels`: once that has been read, WebKitGTK can crash when the page is reloaded.
  const labelOf = (element: Element) =>
    [...document.querySelectorAll('label')].find(({ control }) => control === element);
  return [...document.querySelectorAll<HTMLInputElement>(selector)].filter(
    (element) =>
      (element.getAttribute('aria-label') ?? labelOf(element)?.textContent ?? element.textContent)?.trim() === name,
  );
}
