import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../../..', import.meta.url));

export const read = (...path) => readFileSync(join(root, ...path), 'utf8');

/** Each import path of the package, with the name of its files in dist/. */
export const entries = Object.keys(JSON.parse(read('package.json')).exports)
  .filter((path) => path !== './package.json')
  .map((path) => ({
    specifier: `redux-strata${path.slice(1)}`,
    file: path.slice(2).replace('/', '-') || 'index',
  }));

/** Returns what the command printed, and throws with that output if it fails. */
export function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
  } catch (cause) {
    throw new Error(`${command} ${args.join(' ')}\n${cause.stdout}\n${cause.stderr}`, { cause });
  }
}
