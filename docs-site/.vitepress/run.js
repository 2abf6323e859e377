// Serves the manual or, with `build`, builds and checks it. Run it from the repository's root.
import { build, createServer } from 'vitepress';
import { checkAnchors } from './checks/anchors.js';
import { writeCodes } from './checks/codes.js';
import { checkDemos } from './checks/demos.js';
import { writeReference } from './checks/reference.js';
import { checkSnippets } from './checks/snippets.js';

const isBuild = process.argv[2] === 'build';
if (isBuild) checkSnippets();
writeCodes();
await writeReference();
if (isBuild) {
  await build('docs-site');
  checkAnchors('docs-site/.vitepress/dist');
  await checkDemos('docs-site/.vitepress/dist');
} else (await (await createServer('docs-site')).listen()).printUrls();
