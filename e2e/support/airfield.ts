import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from '@playwright/test';
import { npmStart } from '../../testing/npm-start.js';

/** Runs the example for the tests of one spec, in a new data directory. */
export function useAirfield(settings: () => Promise<object> | object = () => ({})) {
  let env: object;
  const app = {
    url: '',
    output: '',
    directory: '',
    stop: async (_?: string) => {},
    startAnother: () => npmStart('.', env),
    start: async () => void Object.assign(app, await app.startAnother()),
  };
  test.beforeAll(async () => {
    app.directory = mkdtempSync(join(tmpdir(), 'airfield-'));
    env = { ...process.env, PORT: '0', DATA_DIR: app.directory, DATABASE_URL: '', ...(await settings()) };
    await app.start();
  });
  test.afterAll(async () => {
    await app.stop();
    rmSync(app.directory, { recursive: true });
  });
  return app;
}
