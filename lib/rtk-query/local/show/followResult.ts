import { hasSameItems, isEqual } from '../../../common/equality';
import { getIn, isObject, setIn, type Path } from '../../../common/json';
import type { Slot } from '../../../plugin';
import { hasPages, keyIn, slotAt } from '../../api/data';
import type { Taken } from '../take/subject';
import { SAMPLE, type Fit } from './fit';
import { rowsAt, withRows, type List } from '../lists';
import { moveItems } from '../moveItems';

/** Two versions of a result's data. With an `answer`, the entry has been given rows that the first lacks. */
export interface ResultChange {
  from: unknown;
  to: unknown;
  answer?: Taken['answer'];
}

/** A part of a result that has changed: a list of entities, which has an `item`, or a plain value. */
interface Part {
  path: Path;
  item?: Slot;
  from: unknown;
  to: unknown;
}

/** Stands between the rows of two pages. */
const BREAK = Symbol();

const keysIn = (list: unknown) => (list as unknown[]).filter((it) => typeof it === 'string');

function changesIn(slot: Slot | undefined, from: unknown, to: unknown, path: Path): Part[] {
  if (from === to) return [];
  if (slot?.item) return Array.isArray(to) ? [{ path, item: slot.item, from, to }] : [];
  if (slot?.types || slot?.each) return [];
  if (!isObject(to)) return isEqual(from, to) ? [] : [{ path, from, to }];
  return Object.entries(to).flatMap(([field, value]) =>
    changesIn(slotAt(slot, to, field), getIn(from, [field]), value, [...path, field]),
  );
}

/**
 * Makes in an entry's data what has happened to its result: rows that joined, left or moved, and new
 * totals. `isShort` says that a row could not be shown.
 */
export function followResult(
  { slot, list }: { slot: Slot; list?: List },
  data: unknown,
  { from, to, answer }: ResultChange,
  fit: Fit,
): { data: unknown; isShort: boolean } {
  const isPaged = !!list && hasPages(data);
  let pages = isPaged ? data.pages : [data];
  let isShort = false;

  /** The rows that the cache had to start from: those of an answer, and for a further page those before. */
  function keysBefore({ path, item, from: old }: Part): string[] {
    if (!answer) return keysIn(old);
    const fresh = !answer.end
      ? pages
      : answer.end === 'first'
        ? pages.slice(0, 1)
        : pages.slice(-1);
    const keys = fresh.flatMap((page) => rowsAt(page, path).map((row) => keyIn(item, row)));
    const held = answer.end ? rowsAt(from, path) : [];
    return keysIn([...new Set(answer.end === 'first' ? [...keys, ...held] : [...held, ...keys])]);
  }

  function move(part: Part): unknown[] {
    const { path, item } = part;
    const keyOf = (row: unknown) => keyIn(item, row);
    const lists = pages.map((page) => rowsAt(page, path));
    const all = lists.flatMap((rows) => [...rows, BREAK]);
    const own = new Set<string | undefined>();
    // A row that has moved on the server may come on two pages.
    const isFirst = (key?: string) => key === undefined || own.size < own.add(key).size;
    const rows = answer ? all.filter((row) => isFirst(keyOf(row))) : all;
    const keys: [string[], string[]] = [keysBefore(part), keysIn(part.to)];
    if (rows.length === all.length && hasSameItems(...keys)) return pages;

    const examples = lists.flatMap((it) => it.slice(0, SAMPLE)).slice(0, SAMPLE);
    const moved = moveItems(rows, keyOf, keys, (key) => {
      const row = fit(item, key, examples);
      isShort ||= row === undefined;
      return row;
    });
    let start = 0;
    return pages.map((page, at) => {
      const rows = moved.slice(start, (start = moved.indexOf(BREAK, start) + 1) - 1);
      return hasSameItems(rows, lists[at]!) ? page : withRows(page, path, rows, item!);
    });
  }

  // In an answer, only the list and its total can differ from what the server said.
  const isDue = ({ path, item }: Part) =>
    !answer || (list ? isEqual(path, item ? list.path : list.total) : item);
  const before = pages;
  for (const change of changesIn(slot, answer ? undefined : from, to, []).filter(isDue)) {
    const { path, to: value } = change;
    const set = (page: unknown) =>
      getIn(page, path) === undefined ? page : setIn(page, path, value);
    pages = change.item ? move(change) : pages.map(set);
  }
  if (hasSameItems(before, pages)) return { data, isShort };
  return { data: isPaged ? { ...data, pages } : pages[0], isShort };
}
