// Builds each released commit from git history, once, with the dependencies that are installed now.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { RELEASES } from '../released/releases.js';
import { folderOf } from '../released/testing/folder.js';

const git = (...args) => spawnSync('git', args, { encoding: 'utf8' });

/** Why git cannot give a commit, and what to do about it. Nothing if it can. */
function findObstacle(commit) {
  const { error, status, stdout, stderr } = git('rev-parse', '--is-shallow-repository');
  if (error) return `git did not start (${error.message}). Install git.`;
  if (!existsSync('.git')) return 'this folder has no git history. Run `git clone` on the repository, and test there.';
  if (status !== 0) return `git cannot read this repository.\n${stderr.trim()}`;
  if (git('cat-file', '-e', `${commit}^{commit}`).status === 0) return;
  return stdout.trim() === 'true'
    ? 'this clone is shallow. Run `git fetch --unshallow`.'
    : 'this repository does not have that commit. Run `git fetch` on a remote that has all of main.';
}

function build(commit, folder) {
  mkdirSync(dirname(folder), { recursive: true });
  // Renamed only when whole, so that a build that was cut short is never taken for a finished one.
  const cwd = mkdtempSync(`${folder}-`);
  try {
    execFileSync('git', ['archive', '--output', join(cwd, 'source.tar'), commit]);
    execFileSync('tar', ['-xf', 'source.tar'], { cwd });
    const env = { ...process.env, SKIP_TYPES: '1' };
    execFileSync(process.execPath, ['scripts/build.js'], { cwd, env, stdio: 'inherit' });
    for (const name of readdirSync(cwd)) {
      if (name !== 'dist' && name !== 'package.json') rmSync(join(cwd, name), { recursive: true });
    }
    renameSync(cwd, folder);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

for (const release of RELEASES.filter((each) => !existsSync(folderOf(each)))) {
  const name = `${release.version} (commit ${release.commit.slice(0, 7)})`;
  const obstacle = findObstacle(release.commit);
  if (obstacle) {
    console.error(`Cannot build release ${name}: ${obstacle}`);
    process.exit(1);
  }
  console.error(`Release ${name} is not built yet.`);
  build(release.commit, folderOf(release));
}
