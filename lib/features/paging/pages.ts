import { isEqual } from '../../common/equality';
import { getOwn, isObject, setOwn } from '../../common/json';
import { linksIn, type Link, type Slot } from '../../kernel/definition/layout';
import type { Draft } from '../../kernel/draft/draft';
import type { Page, Paged } from '../../kernel/records/state';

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
export function toPage(slot: Slot | undefined, joined: unknown, page: unknown, next?: unknown) {
  const list = listIn(slot, joined) ?? [];
  const last = (listIn(slot, page) ?? []).at(-1) ?? list.at(-1) ?? null;
  return { last, length: list.length, ...(next !== undefined && { next }) } satisfies Page;
}

/** Joins the lists that the shape names, each entity once. The later page gives all else. */
export function joinPages(
  draft: Draft,
  slot: Slot | undefined,
  first: unknown,
  second: unknown,
): unknown {
  if (Array.isArray(first) && (Array.isArray(second) || second === null)) {
    const page: unknown[] = second ?? [];
    // The page is short and the list may be very long, so it is the page that goes into a set.
    const added = new Set(page);
    if (slot) for (const item of first) if (typeof item === 'string') added.delete(item);
    return first.concat(page.filter((item) => added.has(item)));
  }
  if (!slot) return second;
  if (!isObject(first) || !isObject(second)) {
    draft.dropsInput ||= first !== second;
    return second;
  }
  const joined = slot.each ? { ...first, ...second } : { ...second };
  for (const { field, slot: inner } of linksIn(slot, second)) {
    if (!Object.hasOwn(first, field)) continue;
    const value = joinPages(draft, inner, first[field], getOwn(second, field) ?? null);
    setOwn(joined, field, value);
  }
  return joined;
}

/** The first `count` pages of a result. */
export function firstPages(slot: Slot | undefined, { data, pages }: Paged, count: number): Paged {
  if (count >= pages.length) return { data, pages };
  const list = listIn(slot, data);
  const end = indexIn(list, pages[count - 1]!.last) + 1;

  function cut(at: Slot | undefined, value: unknown): unknown {
    if (value === list && end > 0) return list!.slice(0, end);
    const parts = partsOf(at, value).filter(({ field }) => Object.hasOwn(value as object, field));
    const cuts = parts.map(({ field, slot }) => [field, cut(slot, getOwn(value as never, field))]);
    return cuts.length > 0 ? { ...(value as object), ...Object.fromEntries(cuts) } : value;
  }
  return { data: cut(slot, data), pages: pages.slice(0, count) };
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
