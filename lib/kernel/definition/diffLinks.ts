import { getOwn, isObject, type Fields } from '../../common/json';
import { linksOfRecord, type Definition } from './definition';
import { linksIn, type Link, type Slot } from './layout';
import { forEachKey } from './links';

type VisitKey = (key: string) => void;

/**
 * Visits the keys in the parts of two stored values that differ. A key that only moved is visited
 * on both sides. An edit of a long list costs one comparison for each item that it left alone.
 */
function diffKeys(slot: Slot, from: unknown, to: unknown, left: VisitKey, came: VisitKey) {
  if (from === to) return;
  if (slot.item && Array.isArray(from) && Array.isArray(to)) {
    const shared = Math.min(from.length, to.length);
    let head = 0;
    let tail = 0;
    // Unlike `===`, this does not look into two strings that are the same object.
    while (head < shared && Object.is(from[head], to[head])) head++;
    while (
      head + tail < shared &&
      Object.is(from[from.length - tail - 1], to[to.length - tail - 1])
    )
      tail++;
    forEachKey(slot, from.slice(head, from.length - tail), left);
    forEachKey(slot, to.slice(head, to.length - tail), came);
  } else if (isObject(from) && isObject(to)) {
    diffLinks(linksIn(slot, from), from, linksIn(slot, to), to, left, came);
  } else {
    forEachKey(slot, from, left);
    forEachKey(slot, to, came);
  }
}

/** Like `diffKeys`, for two rows of one record. */
export function diffTargets(
  definition: Definition,
  key: string,
  from: Fields | null | undefined,
  to: Fields | null | undefined,
  left: VisitKey,
  came: VisitKey,
): void {
  if (from === to) return;
  const linksOf = (row?: Fields | null) => (row ? linksOfRecord(definition, key, row) : []);
  diffLinks(linksOf(from), from ?? {}, linksOf(to), to ?? {}, left, came);
}

function diffLinks(
  fromLinks: readonly Link[],
  from: Fields,
  toLinks: readonly Link[],
  to: Fields,
  left: VisitKey,
  came: VisitKey,
): void {
  const isAlike = ({ field, slot }: Link, index: number) =>
    field === toLinks[index]!.field && slot === toLinks[index]!.slot;
  if (fromLinks === toLinks || (fromLinks.length === toLinks.length && fromLinks.every(isAlike))) {
    for (const { field, slot } of toLinks) {
      diffKeys(slot, getOwn(from, field), getOwn(to, field), left, came);
    }
  } else {
    for (const { field, slot } of fromLinks) forEachKey(slot, from[field], left);
    for (const { field, slot } of toLinks) forEachKey(slot, to[field], came);
  }
}
