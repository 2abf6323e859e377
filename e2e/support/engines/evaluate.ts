import type { TabDriver } from './driver';

/** Runs a script in the page and awaits its last value, which comes back as JSON: the same from every engine. */
export async function evaluate<T>(driver: TabDriver, script: string): Promise<T> {
  const { value, error } = JSON.parse(
    await driver.run(
      `(async () => JSON.stringify({ value: await (0, eval)(${JSON.stringify(script)}) }))()
        .catch((error) => JSON.stringify({ error: [error, error?.code, error?.cause, error?.stack].filter(Boolean).join('\\n') || 'It threw.' }))`,
    ),
  );
  if (error) throw new Error(`In the page: ${error}`);
  return value;
}
