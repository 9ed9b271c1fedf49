import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { contests, solos, workloads } from '../workloads/index.js';
import { pathTo } from './paths.js';

export const isOurs = (contestant) => contestant.startsWith('strata');

const contestants = readdirSync(pathTo('contestants'))
  .filter((file) => file.endsWith('.js'))
  .map((file) => basename(file, '.js'))
  .sort((a, b) => isOurs(b) - isOurs(a) || a.localeCompare(b));

export const usage = `Usage: node benchmarks/run.js [options]

  --only a,b          workloads; "contests" stands for all that the peers run too
  --contestants a,b   any of: ${contestants.join(', ')}
  --rounds n          processes per contestant and workload (up to 3, and 9 in close contests)
  --window ms         how long each process warms up; it samples for half of that (700; 2000 to profile)
  --profile           print the functions with most self time; redux-strata unless told otherwise
  --save              write the figures of a full run into docs/

Contests: ${Object.keys(contests).join(', ')}
redux-strata alone: ${Object.keys(solos).join(', ')}`;

function choose(option, list, known, aliases = {}) {
  const chosen = list.split(',').flatMap((name) => aliases[name] ?? name);
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`--${option} does not know "${unknown}".`);
  return known.filter((name) => chosen.includes(name));
}

function wholeNumber(option, text) {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${option} takes a whole number, not "${text}".`);
  return Number(text);
}

export function parseOptions(args) {
  const text = { type: 'string' };
  const flag = { type: 'boolean' };
  const { values } = parseArgs({
    args,
    options: {
      only: text,
      contestants: text,
      rounds: text,
      window: text,
      profile: flag,
      save: flag,
      help: flag,
    },
  });
  const { only, profile, save, help } = values;
  if (save && (only || values.contestants || profile)) {
    throw new Error('--save replaces all the published figures, so it needs a full run.');
  }

  const names = Object.keys(workloads);
  const entrants = values.contestants ?? (profile ? 'strata' : contestants.join());
  return {
    workloads: choose('only', only ?? names.join(), names, { contests: Object.keys(contests) }),
    contestants: choose('contestants', entrants, contestants),
    rounds: wholeNumber('rounds', values.rounds ?? '3'),
    budget: values.rounds ? Infinity : 450_000,
    window: wholeNumber('window', values.window ?? (profile ? '2000' : '700')),
    profile,
    save,
    help,
  };
}
