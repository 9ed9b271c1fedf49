import { getOwn, isObject, type Fields } from '../../common/json';
import { backKey, frontKey, middleKey, notesKey, type Page } from './page';

/** Stored beside a run. This is a stored format. */
export interface Notes {
  atStart: boolean;
  atEnd: boolean;
  /** By entity key. An entity's own `cursor` field holds that of whichever list came last. */
  cursors?: Record<string, unknown>;
  /** The server's cursors for going on from either end, where they are not those of the items. */
  start?: unknown;
  end?: unknown;
  /** What the server's `pageInfo` said of a page, where that does not follow from the items. */
  stated?: Record<string, Fields>;
  /** The items whose place is in doubt. They are shown, as stale, until a page covers them. */
  unchecked?: unknown[];
  /** Neighbours that were checked apart, from the two ends, so that an item may have come between. */
  seams?: [unknown, unknown][];
  /** The largest count that the server has answered. */
  step?: number;
  /** It has a page that was asked for by offset, or is to be continued so. */
  byOffset?: true;
}

/** Items that follow each other in the server's list, with no gap. */
export interface Run extends Notes {
  key: string;
  items: readonly unknown[];
  /** The stored connection whose edges the items are. */
  connection: Fields | undefined;
}

export type IsGone = (item: unknown) => boolean;

/** Sets a field, or removes it. `isPartial` says that some of the value is older than the answer. */
export type Put = (key: string, value: unknown, isPartial: boolean) => void;

export function readRun(source: Fields, list: string, key: string): Run | undefined {
  const value = getOwn(source, key);
  const connection = isObject(value) ? value : undefined;
  const items = connection ? (connection.edges ?? []) : value;
  if (!Array.isArray(items)) return undefined;
  const notes = source[notesKey(key)] as Notes | undefined;
  const [atStart, atEnd] = [key === frontKey(list), key === backKey(list)];
  return { atStart, atEnd, ...notes, key, items, connection };
}

export function putRun(put: Put, { key, items, connection, ...notes }: Run, isPartial: boolean) {
  const known = Object.entries(notes).filter(([, value]) => value !== undefined);
  put(key, connection ? { ...connection, edges: items } : items, isPartial);
  put(notesKey(key), Object.fromEntries(known), isPartial);
}

/** Every stored run of a list, the front last. */
export function runsOf(source: Fields, list: string): Run[] {
  const middles = [true, false].map((forward) => middleKey(list, forward, ''));
  const keys = Object.keys(source).filter((key) => middles.some((it) => key.startsWith(it)));
  return [...keys, backKey(list), frontKey(list)].flatMap((it) => readRun(source, list, it) ?? []);
}

/** Turns a run around for a backward page, so that both directions share one logic. It undoes itself. */
export function orient(run: Run, { forward }: Page): Run {
  if (forward) return run;
  const { items, atStart, atEnd, start, end } = run;
  const turned = { atStart: atEnd, atEnd: atStart, start: end, end: start };
  const seams = run.seams?.map(([one, next]): [unknown, unknown] => [next, one]);
  return { ...run, ...turned, seams, items: [...items].reverse() };
}

/** The fields of `pageInfo`, as seen in a page's direction. */
export const namesOf = ({ forward }: Page) =>
  forward
    ? { ahead: 'hasNextPage', behind: 'hasPreviousPage', start: 'startCursor', end: 'endCursor' }
    : { ahead: 'hasPreviousPage', behind: 'hasNextPage', start: 'endCursor', end: 'startCursor' };

/** A page of no items has flags of its own, since servers disagree on what they mean there. */
export const statedKey = ({ key, list, count }: Page): string =>
  (count > 0 ? '' : '0') + key.slice(list.length);

/** Null for an item that was added locally, and undefined where the server gave none. */
export function cursorOf({ cursors }: Notes, item: unknown): unknown {
  return isObject(item) ? item.cursor : (cursors?.[item as string] ?? null);
}

/** Where a page starts in an oriented run, or -1. */
export function offsetOf(run: Run, page: Page, isGone: IsGone): number {
  const { key, cursor } = page;
  if (cursor === undefined) return run.atStart ? 0 : -1;
  if (run.key === key) return 0;
  if (page.kind === 'offset') {
    let rest = Number(cursor) - (run.atStart ? 0 : Number(run.key.split(':').at(-1)));
    return run.items.findIndex((item) => !isGone(item) && --rest === 0) + 1 || -1;
  }
  if (run.end === cursor) return run.items.length;
  return run.items.findIndex((item) => `${cursorOf(run, item)}` === `${cursor}`) + 1 || -1;
}

/** The entity that a stored item stands for: itself, or the node of an edge. */
export function entityIn(item: unknown): string | undefined {
  const link = isObject(item) ? item.node : item;
  return typeof link === 'string' ? link : undefined;
}

/** What tells an item from the others in its list, if anything does. */
export const identityOf = (item: unknown): unknown =>
  entityIn(item) ?? (isObject(item) ? (item.cursor ?? undefined) : undefined);

export const identitiesOf = (items: readonly unknown[]): unknown[] =>
  items.map(identityOf).filter((it) => it !== undefined);
