import { hasSameItems } from '../../common/equality';
import { isObject, type Fields } from '../../common/json';
import { extendRun, indexAfter, without, type Fetched } from './extendRun';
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

  const runs: Run[] = [];
  let isHeld = false;
  for (const stored of known) {
    const run = orient(stored, page);
    // A run that hangs from a cursor grows only away from it.
    const isOpposite = run.key.startsWith(middleKey(list, !page.forward, ''));
    const offset = isOpposite ? -1 : offsetOf(run, page, isGone);
    // A count belongs to the whole list, from whichever end it is read.
    if (offset < 0) {
      if (connection) putRun(put, { ...stored, connection }, true);
      continue;
    }
    runs.push(run);
    // Readers can find the page again only behind an item that they trust.
    const isLoose = run.unchecked?.includes(identityOf(run.items[offset - 1]));
    const isPastEnd = run.end !== undefined && run.end === page.cursor;
    isHeld ||= run.key === page.key || (isEnd(run.key) && !isLoose && !isPastEnd);
  }
  const atStart = page.cursor === undefined;
  if (!isHeld) runs.push({ key: page.key, items: [], connection, atStart, atEnd: false });

  for (const old of runs) {
    // It may just have been joined with the run at the other end.
    if (known.some(({ key }) => key === old.key) && !(old.key in source)) continue;
    let run = extendRun({ ...old, connection }, page, fetched, isGone);
    const stored = isEnd(run.key) && readRun(source, list, run.key === front ? back : front);
    if (stored && !(run.atStart && run.atEnd)) {
      const other = orient(stored, page);
      const whole = run.atStart ? bridge(run, other) : bridge(other, run);
      if (whole) run = { ...whole, key: run.key, connection };
      else if (without(other.items, run.items).length < other.items.length)
        putRun(put, { ...stored, unchecked: identitiesOf(stored.items) }, true);
    }
    // A whole list is stored as the front.
    const isWhole = isEnd(run.key) && run.atStart && run.atEnd;
    const isPartial = run.items.length > (fetched.items?.length ?? 0);
    putRun(put, { ...orient(run, page), key: isWhole ? front : run.key }, isPartial);
    if (isWhole) remove(back);
    else if (isEnd(run.key) && old.atStart && old.atEnd && !page.forward) {
      // What was the whole list now holds on to its back alone.
      remove(front);
      putRun(put, { ...orient(run, page), key: back }, isPartial);
    }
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

/** Joins two runs into the whole list, if the one ends as the other begins. */
function bridge(head: Run, tail: Run): Run | undefined {
  const count = indexAfter(tail.items, head.items.at(-1));
  const shared = [head.items.slice(-count), tail.items.slice(0, count)].map(identitiesOf);
  if (count < 0 || !hasSameItems(shared[0]!, shared[1]!)) return undefined;
  const rest = without(tail.items, head.items);
  const unchecked = [
    ...identitiesOf(head.items.slice(0, -count)).filter((it) => head.unchecked?.includes(it)),
    ...identitiesOf(rest).filter((it) => tail.unchecked?.includes(it)),
  ];
  return {
    ...head,
    items: [...head.items, ...rest],
    atEnd: true,
    end: tail.end,
    cursors: head.cursors && { ...tail.cursors, ...head.cursors },
    stated: (head.stated ?? tail.stated) && { ...tail.stated, ...head.stated },
    unchecked: unchecked.length > 0 ? unchecked : undefined,
  };
}
