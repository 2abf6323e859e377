import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as runtime from 'haversack';
import * as admin from 'haversack/admin';
import * as forms from 'haversack/forms/zod';
import * as offline from 'haversack/offline';
import * as server from 'haversack/offline/server';
import * as router from 'haversack/router';
import * as store from 'haversack/store';
import { RELEASES } from '../releases.js';
import { folderOf } from './folder.js';

export const today = { name: 'today', runtime, admin, forms, offline, server, router, store };

/** One version of the package, by its public import paths. */
export type Build = typeof today;

async function load(release: (typeof RELEASES)[number]): Promise<Build> {
  const folder = folderOf(release);
  const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const entry = (path: string) => import(/* @vite-ignore */ join(folder, exports[path].default));
  return {
    name: release.version,
    runtime: await entry('.'),
    admin: await entry('./admin'),
    forms: await entry('./forms/zod'),
    offline: await entry('./offline'),
    server: await entry('./offline/server'),
    router: await entry('./router'),
    store: await entry('./store'),
  };
}

export const releases = await Promise.all(RELEASES.map(load));

/** For a test of what one release lacks, which later ones have. */
export function release(version: string): Build {
  const found = releases.find(({ name }) => name === version);
  if (!found) throw new Error(`${version} is not in released/releases.js.`);
  return found;
}
