import { expect } from '@playwright/test';
import axe from 'axe-core';

/** Takes a Playwright page, or a tab of any engine. */
export async function expectAccessible(page: { evaluate(script: string): Promise<unknown> }) {
  await page.evaluate(`${axe.source}; undefined`);
  const faults = "axe.run().then(({ violations }) => violations.map(({ id, nodes }) => id + ': ' + nodes[0].html))";
  expect(await page.evaluate(faults)).toEqual([]);
}
