import { readFileSync, existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const lib = fileURLToPath(new URL('../lib', import.meta.url));
const nameOf = (file) => relative(lib, file).replaceAll(sep, '/');

const resolve = (from, specifier) =>
  ['.ts', '.tsx'].map((ending) => join(dirname(from), specifier + ending)).find(existsSync);

const importsOf = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/from '(\.[^']*)';$/gm)].flatMap(
    ([, specifier]) => resolve(file, specifier) ?? [],
  );

function leadsTo(start, goal) {
  const reached = new Set([start]);
  for (const file of reached) for (const next of importsOf(file)) reached.add(next);
  return reached.has(goal);
}

const PLACES = { type: 'array', items: { type: 'string' } };

/**
 * Takes the folders and files of lib/ in order. A file belongs to the first that holds it, and
 * imports from none that comes later. Unlike the usual rules against cycles, it counts types too.
 * A second list, if there is one, has the only places that may be imported from.
 */
export const importDirection = {
  meta: { type: 'problem', schema: [PLACES, PLACES] },
  create(context) {
    const [order, allowed] = context.options;
    const rankOf = (file) => order.findIndex((place) => nameOf(file).startsWith(place));
    const own = context.filename;

    function check({ source }) {
      const target = source?.value.startsWith('.') && resolve(own, source.value);
      if (!target) return;
      const report = (message) => context.report({ node: source, message });
      if (allowed && !allowed.some((place) => nameOf(target).startsWith(place))) {
        report(`Import only from ${allowed.join(', ')} here.`);
      } else if (rankOf(target) > rankOf(own)) {
        report(`${order[rankOf(own)]} must not import from ${order[rankOf(target)]}.`);
      } else if (leadsTo(target, own)) {
        report(`${nameOf(target)} leads back to this file.`);
      }
    }
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
