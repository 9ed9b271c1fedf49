import { isEqual } from '../../common/equality';
import { getOwn, isObject, setOwn } from '../../common/json';
import { linksIn, type Link, type Slot } from '../../kernel/definition/layout';
import type { Draft } from '../../kernel/draft/draft';
import type { Entry, Page, Paged } from '../../kernel/records/state';

/** The fields of an envelope that a shape names. An entity is no envelope. */
function partsOf(slot: Slot | undefined, data: unknown): readonly Link[] {
  if (!isObject(data)) return [];
  const layout = slot?.layoutOf(data);
  return layout && !('idOf' in layout) ? layout.linksOf(data) : [];
}

/** The list that is being paged: the first that the shape names. */
export function listIn(slot: Slot | undefined, data: unknown): unknown[] | undefined {
  if (Array.isArray(data)) return data;
  if (slot?.each && isObject(data)) return Object.values(data);
  for (const { field, slot: inner } of partsOf(slot, data)) {
    const list = listIn(inner, getOwn(data as never, field));
    if (list) return list;
  }
  return undefined;
}

/** Describes `page`, which `joined` ends with. */
export function toPage(slot: Slot | undefined, joined: unknown, page: unknown): Page {
  const list = listIn(slot, joined) ?? [];
  const last = (listIn(slot, page) ?? []).at(-1) ?? list.at(-1) ?? null;
  return { last, length: list.length };
}

/** Joins the lists that the shape names, each entity once. The `second`, which came later, gives all else. */
export function joinPages(
  draft: Draft,
  slot: Slot | undefined,
  first: unknown,
  second: unknown,
  backward?: boolean,
): unknown {
  if (Array.isArray(first) && (Array.isArray(second) || second === null)) {
    const page: unknown[] = second ?? [];
    // The page is short and the list may be very long, so it is the page that goes into a set.
    const added = new Set(page);
    if (slot) for (const item of first) if (typeof item === 'string') added.delete(item);
    const rest = page.filter((item) => added.has(item));
    return backward ? rest.concat(first) : first.concat(rest);
  }
  if (!slot) return second;
  if (!isObject(first) || !isObject(second)) {
    draft.dropsInput ||= first !== second;
    return second;
  }
  const joined = slot.each ? { ...first, ...second } : { ...second };
  for (const { field, slot: inner } of linksIn(slot, second)) {
    if (!Object.hasOwn(first, field)) continue;
    const value = joinPages(draft, inner, first[field], getOwn(second, field) ?? null, backward);
    setOwn(joined, field, value);
  }
  return joined;
}

/** The pages of a result from the index `from` up to `to`. */
export function slicePages(slot: Slot | undefined, paged: Paged, from: number, to: number): Paged {
  const { data, pages } = paged;
  if (from === 0 && to >= pages.length) return paged;
  const list = listIn(slot, data);
  const endOf = ({ last, length }: Page) => indexIn(list, last) + 1 || length;
  const start = from > 0 ? endOf(pages[from - 1]!) : 0;
  const end = to < pages.length ? endOf(pages[to - 1]!) : undefined;

  function cut(at: Slot | undefined, value: unknown): unknown {
    if (value === list) return list?.slice(start, end);
    const parts = partsOf(at, value).filter(({ field }) => Object.hasOwn(value as object, field));
    const cuts = parts.map(({ field, slot }) => [field, cut(slot, getOwn(value as never, field))]);
    return cuts.length > 0 ? { ...(value as object), ...Object.fromEntries(cuts) } : value;
  }
  return { data: cut(slot, data), pages: shiftPages(pages.slice(from, to), -start) };
}

/** For pages that have `count` more items before them. */
export const shiftPages = (pages: Page[], count: number): Page[] =>
  pages.map((page) => ({ ...page, length: page.length + count }));

/**
 * Whether fewer rows lead up to the end of a page than did when it came. A cursor that counts rows
 * would pass over one for each.
 */
export function hasLostRows(
  list: unknown[] | undefined,
  { last, length }: Page,
  find: (key: string) => Entry | undefined,
): boolean {
  if (!list) return false;
  const live = list.filter((item) => typeof item !== 'string' || find(item)?.row !== null);
  return length > 0 && indexIn(live.slice(length - 1), last) < 0;
}

const indexIn = (list: unknown[] = [], item: unknown) => list.findIndex((it) => isEqual(it, item));

/**
 * Whether `page`, which was asked for as the one after the item `after`, leaves no hole behind
 * `list`. Its request may hold a cursor or an offset, so only the items can tell.
 */
export function follows(list: unknown[], page: unknown[], after: unknown, old?: unknown[]) {
  const last = list.at(-1) ?? null;
  if (isEqual(last, after) || indexIn(page, last) >= 0) return true;
  if (page.length === 0) return false;
  const before = indexIn(old, last);
  return indexIn(list, page[0]) >= 0 || (before >= 0 && isEqual(old![before + 1], page[0]));
}
