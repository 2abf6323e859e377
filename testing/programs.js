import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/**
 * The path of a program that some tests need: the one in the environment variable `setting`, or the first of `names`
 * on the PATH. Without one those tests are skipped, except that with REQUIRE_PROGRAMS=1 this throws.
 */
export function findProgram(names, setting) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const path =
    (setting && process.env[setting]) ||
    folders.flatMap((folder) => names.map((name) => join(folder, name))).find((each) => existsSync(each));
  if (!path && process.env.REQUIRE_PROGRAMS === '1')
    throw new Error(`${names[0]} was not found, and REQUIRE_PROGRAMS is set.`);
  return path;
}
