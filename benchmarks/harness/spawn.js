import { execFile } from 'node:child_process';

const TIME_LIMIT = 180_000;

/** Runs a bundle in a fresh process, and gives its outcome and how many ms it `took` in all. */
export function spawn(file, args = [], nodeFlags = []) {
  const start = performance.now();
  const command = ['--expose-gc', ...nodeFlags, file, ...args.map(String)];
  return new Promise((resolve) => {
    const child = execFile(process.execPath, command, { timeout: TIME_LIMIT }, (error, stdout) => {
      const outcome = error
        ? { failure: `Ended with ${error.signal ?? error.code}.` }
        : JSON.parse(stdout.trim().split('\n').at(-1));
      resolve({ ...outcome, took: performance.now() - start });
    });
    child.stderr.pipe(process.stderr, { end: false });
  });
}
