import { isEqual } from '../../../common/equality';
import { getOwn, isPlainObject, setOwn, type Fields } from '../../../common/json';
import type { EntityType, Slot } from '../../../plugin';
import { keyIn, slotAt } from '../../api/data';
import { createFit, type Source } from './fit';

interface Place {
  own?: unknown;
  isLink?: boolean;
  isPartial?: boolean;
}

/** What the cache may know better than an entry. */
export interface News extends Source {
  /** The entities to look at. */
  keys: Pick<Set<string>, 'has' | 'size'>;
  /** The stored value of a field, if it is newer than the entry's `own`. For a deleted entity it is null. */
  newer(key: string, field: string, place?: Place): unknown;
  /** Gives the object that was made from `own` before, if it equals `copy`. */
  reuse(own: object, copy: Fields): Fields;
}

/** Brings the copies in an entry's data up to date. What has no change in it keeps its identity. */
export function follow(root: Slot, data: unknown, news: News): unknown {
  const fit = createFit(news);

  /** Gives null for an entity that is deleted. */
  function visit(slot: Slot, own: unknown): unknown {
    if (slot.item) return Array.isArray(own) ? visitList(slot.item, own) : own;
    const key = keyIn(slot, own);
    const row = key && news.keys.has(key) ? news.rowOf(key) : undefined;
    if (row === null && news.newer(key!, '') === null) return null;
    if (!isPlainObject(own)) return own;

    const linked = visitLinks(slot, own);
    const copy = row ? withNews(slot, key!, linked, row) : linked;
    return copy === own ? own : news.reuse(own, copy);
  }

  function visitList(slot: Slot, own: unknown[]): unknown[] {
    let items: unknown[] | undefined;
    for (let at = 0; at < own.length; at++) {
      const item = visit(slot, own[at]);
      if (item !== own[at]) items ??= own.slice(0, at);
      if (item !== null || own[at] === null) items?.push(item);
    }
    return items ?? own;
  }

  function visitLinks(slot: Slot, own: Fields): Fields {
    let copy = own;
    for (const { field, slot: inner } of slot.layoutOf(own)?.linksOf(own) ?? []) {
      const old = getOwn(own, field);
      const value = visit(inner, old);
      if (value === old) continue;
      if (copy === own) copy = { ...own };
      if (slot.each && value === null) delete copy[field];
      else setOwn(copy, field, value);
      // An entity adapter lists the keys of its map.
      if (inner.each && Array.isArray(own.ids)) {
        const ids = own.ids.filter((id) => id in Object(value) || !(id in Object(old)));
        if (ids.length < own.ids.length) copy.ids = ids;
      }
    }
    return copy;
  }

  function withNews(slot: Slot, key: string, own: Fields, row: Fields): Fields {
    const type = slot.layoutOf(own) as EntityType;
    const isPartial = slot.partial?.includes(type);
    let copy = own;
    for (const field in own) {
      const [old, stored] = [own[field], getOwn(row, field)];
      if (old === undefined || stored === undefined) continue;
      const inner = slotAt(slot, own, field);
      if (!inner && isEqual(old, stored)) continue;
      const newer = news.newer(key, field, { own: old, isLink: !!inner, isPartial });
      if (newer === undefined) continue;

      // An empty value does not show what form a full one has.
      const isEmpty = old === null || isEqual(old, []);
      const others = isEmpty ? news.copiesOf(type).map((other) => getOwn(other, field)) : [];
      const value = fit(inner, newer, [old, ...others], old);
      if (value === undefined || isEqual(value, old)) continue;
      if (copy === own) copy = { ...own };
      setOwn<unknown>(copy, field, value);
    }
    return copy;
  }

  return visit(root, data);
}
