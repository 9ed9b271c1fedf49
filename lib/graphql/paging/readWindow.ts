import type { Fields } from '../../common/json';
import { notesKey, runKeysOf, type Page } from './page';
import {
  cursorOf,
  identityOf,
  namesOf,
  offsetOf,
  orient,
  readRun,
  statedKey,
  type IsGone,
  type Run,
} from './run';

export interface PageInfo {
  hasNextPage: boolean;
  hasPreviousPage: boolean;
}

/** The items that a page still lacks. */
export interface Rest {
  count: number;
  cursor: unknown;
}

/** What the stored runs hold of a page. */
export interface Window {
  run: Run;
  /** A list or a connection, as if the server had just answered with this page. */
  value: unknown;
  info: PageInfo;
  rest: Rest | undefined;
  /** Some of its items are unchecked. */
  isDoubtful: boolean;
  /** It reaches the last item of its run, and only the server has said that more follow. */
  isOpen: boolean;
  /** The entity or object that holds the list. */
  parent: Fields;
}

/** For planning a request: the window then ends before the first item that must be fetched again. */
export interface Scrutiny {
  isLacking(item: unknown): boolean;
  /** Whether the cursor of the last item is read. */
  needsEnd: boolean;
}

export function readWindow(source: Fields, page: Page, isGone: IsGone, scrutiny?: Scrutiny) {
  let best: Window | undefined;
  for (const key of runKeysOf(page)) {
    const run = readRun(source, page.list, key);
    const window = run && cut(source, orient(run, page), page, isGone, scrutiny);
    if (window && !window.rest && !window.isDoubtful) return window;
    best ??= window;
  }
  if (best || !(notesKey(page.formerKey) in source)) return best;
  // No page joins a run of format 1 under its former key, so it serves only while it is enough.
  const former = { ...page, key: page.formerKey };
  const run = readRun(source, page.list, former.key);
  const window = run && cut(source, orient(run, page), former, isGone);
  return window?.rest ? undefined : window;
}

function cut(
  parent: Fields,
  run: Run,
  page: Page,
  isGone: IsGone,
  scrutiny?: Scrutiny,
): Window | undefined {
  const offset = offsetOf(run, page, isGone);
  const unchecked = new Set(run.unchecked);
  let isDoubtful = unchecked.has(identityOf(run.items[offset - 1]));
  if (offset < 0 || (isDoubtful && scrutiny)) return undefined;
  for (const [, next] of run.seams ?? []) unchecked.add(next);

  const items: unknown[] = [];
  let rest: Rest = { count: page.count, cursor: page.cursor };
  let lacking = page.count;
  let seen = 0;
  let index = offset;
  for (; index < run.items.length && lacking >= 0; index++) {
    const item = run.items[index];
    if (isGone(item)) continue;
    const isUnchecked = seen < page.count && unchecked.has(identityOf(item));
    if (scrutiny && (isUnchecked || (seen < page.count && scrutiny.isLacking(item)))) break;
    isDoubtful ||= isUnchecked;
    if (++seen <= page.count) items.push(item);
    const cursor = page.kind === 'offset' ? Number(page.cursor ?? 0) + seen : cursorOf(run, item);
    // What was added locally after the last cursor has no known place in the server's list.
    if (cursor !== null) lacking = page.count - seen;
    if (cursor != null && lacking > 0) rest = { count: lacking, cursor };
  }
  const isLast = index === run.items.length && seen <= page.count;
  // An item that was deleted before it could be checked does not vouch for the end.
  const final = run.items.at(-1);
  const atEnd = run.atEnd && !(unchecked.has(identityOf(final)) && isGone(final));
  const end = isLast ? run.end : undefined;
  if (end !== undefined && page.kind !== 'offset') rest = { count: lacking, cursor: end };

  const names = namesOf(page);
  const info = {
    [names.ahead]: !(isLast && atEnd),
    [names.behind]: !run.atStart || run.items.slice(0, offset).some((item) => !isGone(item)),
  };
  const cursors = items.map((item) => cursorOf(run, item)).filter((it) => it !== null);
  const [first, last] = cursors.length > 0 ? [cursors[0], cursors.at(-1)] : [null, null];
  const lacksEnd = scrutiny?.needsEnd && (end ?? last) === undefined;
  const isShort = lacking > 0 && !(index === run.items.length && atEnd);
  const pageInfo = {
    ...(run.connection?.pageInfo as Fields),
    ...(page.count > 0 && {
      ...info,
      [names.start]: first,
      [names.end]: lacksEnd ? null : (end ?? last),
    }),
    ...run.stated?.[statedKey(page)],
  };
  if (!page.forward) items.reverse();
  return {
    run,
    value: run.connection ? { ...run.connection, edges: items, pageInfo } : items,
    info: info as unknown as PageInfo,
    rest: isShort || lacksEnd ? rest : undefined,
    isDoubtful,
    isOpen: isLast && !atEnd,
    parent,
  };
}
