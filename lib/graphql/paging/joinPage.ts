import { isObject, type Fields } from '../../common/json';
import { bridge, CONFLICT } from './bridge';
import { extendRun, type Fetched } from './extendRun';
import { backKey, frontKey, middleKey, notesKey, runKeysOf, type Page } from './page';
import {
  identitiesOf,
  identityOf,
  offsetOf,
  orient,
  putRun,
  readRun,
  runsOf,
  type IsGone,
  type Notes,
  type Put,
  type Run,
} from './run';

/** What an answer says about a paged field. */
export interface PageAnswer {
  page: Page;
  cursors: Notes['cursors'];
  /** False for a connection of which only other fields came. */
  hasItems: boolean;
  /** The stored form of the page, completed with what `old` knows of the same items. */
  over(old: unknown): unknown;
}

/** Lays a page into each run of `source` where it belongs, and joins the runs that now meet. */
export function joinPage(source: Fields, answer: PageAnswer, put: Put, isGone: IsGone): void {
  const { page } = answer;
  const { list } = page;
  const [front, back] = [frontKey(list), backKey(list)];
  const isEnd = (key: string) => key === front || key === back;
  const remove = (key: string) =>
    [key, notesKey(key)].forEach((it) => it in source && put(it, undefined, true));

  const known = runsOf(source, list);
  const value = answer.over(together(known));
  if (value === null) {
    (page.cursor === undefined ? runKeysOf(page) : [page.key]).forEach(remove);
    return put(page.key, null, false);
  }
  const { connection, ...fetched } = takeApart(answer, value);

  const extend = (run: Run) => extendRun({ ...run, connection }, page, fetched, isGone);
  const store = (run: Run) => putRun(put, run, run.items.length > (fetched.items?.length ?? 0));
  const distrust = (run: Run) => putRun(put, { ...run, unchecked: identitiesOf(run.items) }, true);

  const runs: Run[] = [];
  let isHeld = false;
  for (const stored of known) {
    const run = orient(stored, page);
    // A run that hangs from a cursor grows only away from it.
    const isOpposite = run.key.startsWith(middleKey(list, !page.forward, ''));
    const offset = isOpposite ? -1 : offsetOf(run, page, isGone);
    const extended = offset < 0 ? undefined : extend(run);
    // A count belongs to the whole list, from whichever end it is read.
    if (!extended) {
      if (connection) putRun(put, { ...stored, connection }, true);
    } else if (isEnd(run.key) && !extended.atStart && !extended.atEnd)
      distrust({ ...stored, connection });
    else {
      runs.push(extended);
      // Readers can find the page again only behind an item that they trust.
      const isLoose = run.unchecked?.includes(identityOf(run.items[offset - 1]));
      const isPastEnd = run.end !== undefined && run.end === page.cursor;
      isHeld ||= run.key === page.key || (isEnd(run.key) && !isLoose && !isPastEnd);
    }
  }
  const atStart = page.cursor === undefined;
  if (!isHeld) runs.push(extend({ key: page.key, items: [], connection, atStart, atEnd: false }));

  // A run is stored by the end that it holds on to, and a whole list counts as the front.
  const results = runs.map((run) => orient(run, page));
  const whole = results.find((run) => isEnd(run.key) && run.atStart && run.atEnd);
  for (const run of results) {
    const key = isEnd(run.key) ? (run.atStart ? front : back) : run.key;
    if (key !== run.key) remove(run.key);
    if (!whole || run === whole || !isEnd(key)) store({ ...run, key });
  }
  if (whole) return remove(back);

  const [head, tail] = [front, back].map((key) => readRun(source, list, key));
  const written = results.find(({ key }) => isEnd(key));
  const joined = written && head && tail && bridge(head, tail, isGone);
  if (joined === CONFLICT) distrust(written!.atStart ? tail! : head!);
  else if (joined) {
    store(joined);
    remove(back);
  }
}

/** All that some runs know of a list, as one value. */
function together(runs: Run[]): unknown {
  const items = runs.flatMap((run) => run.items);
  const connections = runs.flatMap(({ connection }) => connection ?? []);
  if (connections.length === 0) return items;
  const connection = Object.assign({}, ...connections, { edges: items });
  return { ...connection, pageInfo: splitInfo(connection.pageInfo)[1] };
}

/** Parts what describes one page from the other fields of a `pageInfo`. */
function splitInfo(pageInfo: unknown): [Fields, Fields] {
  const parts: [Fields, Fields] = [{}, {}];
  for (const [name, value] of Object.entries(pageInfo ?? {}))
    parts[/^(has(Next|Previous)Page|(start|end)Cursor)$/.test(name) ? 0 : 1][name] = value;
  return parts;
}

function takeApart(
  { page, cursors, hasItems }: PageAnswer,
  value: unknown,
): Fetched & Pick<Run, 'connection'> {
  const [info, pageInfo] = splitInfo(isObject(value) ? value.pageInfo : undefined);
  const connection = isObject(value) ? { ...value, pageInfo } : undefined;
  const items = [...(((isObject(value) ? value.edges : value) ?? []) as unknown[])];
  // Where edges have no cursors, those of the page stand for its first and last.
  for (const [index, cursor] of [
    [items.length - 1, info.endCursor],
    [0, info.startCursor],
  ] as const) {
    const edge = items[index];
    if (isObject(edge) && cursor != null && (page.kind === 'nodes' || edge.cursor == null))
      items[index] = { ...edge, cursor };
  }
  if (!page.forward) items.reverse();
  return { connection, info, cursors, items: hasItems ? items : undefined };
}
