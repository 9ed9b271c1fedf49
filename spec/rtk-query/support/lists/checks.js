import { isDeepStrictEqual } from 'node:util';
import { isIn, listOf } from './server.js';

const describe = ({ id, title, state, votes }) => `${id} "${title}" ${state} ${votes}`;

function demand(isTrue, { key, rows, totals }, what) {
  if (!isTrue) throw new Error(`${key} ${what}\n  It has [${rows.map(describe)}] of ${totals}`);
}

/** A list in pages holds the first of the rows, and all of them if it offers no next page. */
export function checkEquals(list, tasks, { isGuess } = {}) {
  const all = listOf(tasks, list.arg);
  const expected =
    list.hasNextPage || (isGuess && list.isPaged) ? all.slice(0, list.rows.length) : all;
  const comparable = (rows) => rows.map((row) => (isGuess ? { ...row, id: 0 } : row));
  const what = `${isGuess ? 'lacks the guess' : 'differs from the server'}: [${all.map(describe)}]`;
  demand(isDeepStrictEqual(comparable(list.rows), comparable(expected)), list, what);
  // Whether a row beyond the loaded pages was counted may take the server to tell.
  if (isGuess && list.isPaged) return;
  demand(
    list.totals.every((total) => total === all.length),
    list,
    what,
  );
}

/** What a guess must show at once, whatever else is under way. */
export function checkGuess(list, name, arg) {
  const row = list.rows.find((it) => (name === 'add' ? it.title === arg.title : it.id === arg.id));
  const belongs = arg.state && isIn(arg, list.arg);
  const isShown = {
    add: row ? belongs : list.isPaged || !belongs,
    update: row ? belongs && row.title === arg.title : list.isPaged || !belongs,
    remove: !row,
    vote: true,
  };
  demand(isShown[name], list, 'lacks the guess');
}

export function checkAlways(list, refusedTitles) {
  const ids = list.rows.map(({ id }) => id);
  demand(new Set(ids).size === ids.length, list, 'has a row twice');
  demand(!list.rows.some(({ title }) => refusedTitles.has(title)), list, 'shows a refused guess');
}
