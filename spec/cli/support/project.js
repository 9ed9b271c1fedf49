import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';
import { runCommand } from '../../../lib/cli/runCommand';

export const fromRoot = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export const shelter = readFileSync(fromRoot('spec/graphql/support/shelter.graphql'), 'utf8');

/** A temporary folder that holds `files` and, unless told otherwise, has graphql installed. */
export function createProject(files = {}, { graphql = true } = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'strata-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const path = (name) => join(root, name);
  const read = (name) => readFileSync(path(name), 'utf8');
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  if (graphql) {
    mkdirSync(path('node_modules'), { recursive: true });
    const installed = process.env.GRAPHQL_PATH ?? fromRoot('node_modules/graphql');
    symlinkSync(installed, path('node_modules/graphql'), 'junction');
  }

  /** Runs the command in this process and gives the schema that it wrote. */
  async function generate(source, ...options) {
    const quiet = vi.spyOn(console, 'error').mockImplementation(() => {});
    const from = /^(http|\/)/.test(source) ? source : path(source);
    await runCommand(['schema', from, path('out.json'), ...options]).finally(() =>
      quiet.mockRestore(),
    );
    return JSON.parse(read('out.json'));
  }
  return { root, path, read, write, generate };
}
