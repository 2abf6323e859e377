import { fileURLToPath } from 'node:url';

/** Where a release's package.json and dist/ are kept once built. Its imports resolve to this checkout's node_modules. */
export function folderOf({ commit }) {
  return fileURLToPath(new URL(`../dist/${commit}`, import.meta.url));
}
