import { getOwn } from '../../common/json';
import { linksOfRecord } from '../definition/definition';
import { forEachKey, keysIn, resolveLinks } from '../definition/links';
import {
  beganOf,
  claim,
  visit,
  wasDeletedSince,
  type Draft,
  type Side,
  type Visit,
} from '../draft/draft';
import { setPartner } from '../draft/partners';
import { EVERYTHING } from '../records/keys';
import { lastOrderOf, orderOf } from '../records/stamps';
import { INITIAL, type Entry, type Stamp } from '../records/state';
import { facingSide, holdersIn, openSide, orderBetween, partnerKeys } from './sides';

// A deleted entity leaves a null row behind, and readers skip links to it. That makes a deletion
// cost the same in any size of cache, and tells late answers that they came too late.

type Deletion = Pick<Entry, 'stamp' | 'began'>;

/** For each entity that a cascade takes, the order of the link by which it points back. */
export type Cascade = Map<string, Record<string, number>>;

/** Deletes entities, and whatever their cascading links hold. */
export function removeEntities(draft: Draft, keys: Iterable<string>): void {
  const cascade: Cascade = new Map();
  const named = new Set(keys);
  const deletion = { stamp: draft.stamp, began: beganOf(draft) };
  for (const key of named) bury(draft, visit(draft, key), deletion, {}, cascade);
  for (const key of named) cascade.delete(key);
  buryAll(draft, cascade, deletion);
}

export function addPartners(draft: Draft, side: Side, cascade: Cascade): void {
  for (const key of partnerKeys(side)) {
    const child = facingSide(draft, side, key);
    const isOnlyParent = child && !child.link.slot.item;
    cascade.set(key, isOnlyParent ? { [child.link.field]: orderBetween(side, child) } : {});
  }
}

export function buryAll(draft: Draft, cascade: Cascade, deletion: Deletion, isLate = false): void {
  for (const [key, orders] of cascade) {
    const target = visit(draft, key);
    if (target.item?.row === null) continue;
    // A request that began after a deletion has seen that the entity outlived it.
    const lead = isLate ? lastOrderOf(target.before) - deletion.stamp.order : -1;
    if (lead <= 0) bury(draft, target, deletion, orders, cascade);
    // Actions with no request between them share an order, so either may have come first.
    if (lead === 0) draft.marked.add(EVERYTHING);
  }
}

function bury(
  draft: Draft,
  target: Visit,
  { stamp, began }: Deletion,
  given: Record<string, number>,
  cascade: Cascade,
): void {
  const { key, item: entry } = target;
  const row = entry?.row ?? {};
  const orders = Object.entries(given);
  const tombstone: Entry = { key, row: null, stamp };
  claim(draft, key);
  for (const link of linksOfRecord(draft.definition, key, row)) {
    const value = getOwn(row, link.field);
    if (!link.cascade) {
      forEachKey(link.slot, value, (held) => draft.leased.add(held));
      continue;
    }
    const side = link.inverse && openSide(draft, target, link);
    const keys = side ? partnerKeys(side) : [...keysIn(link.slot, value)];
    if (side) addPartners(draft, side, cascade);
    else for (const held of keys) cascade.set(held, {});
    const order = orderOf(entry, link.field);
    orders.push([link.field, order]);
    // Where the server never said what the link holds, any cached entity of the type may be gone.
    // A restored list has order 0, or -1 if it was invalidated.
    const isUnknown = entry?.row !== null && (order === INITIAL || order < 0);
    if (isUnknown) for (const name of link.slot.names) draft.marked.add(name);
    if (keys.length > 0) tombstone.took = { ...tombstone.took, [link.field]: keys };
  }

  if (began !== undefined) tombstone.began = began;
  if (orders.length > 0) {
    const toStamp = (order: number): Stamp => ({ order, at: stamp.at });
    tombstone.fieldStamps = Object.fromEntries(orders.map(([field, it]) => [field, toStamp(it)]));
  }
  const isKnown =
    entry?.row === null &&
    entry.stamp.order >= stamp.order &&
    Object.keys(entry.fieldStamps ?? {}).length <= orders.length;
  if (began !== undefined || !isKnown) target.item = tombstone;
}

/**
 * Lets a deleted entity be written again, unless it was deleted after this write began.
 * It does not return to the lists that it left.
 */
export function revive(draft: Draft, target: Visit): void {
  const { key, item } = target;
  if (item?.row !== null || wasDeletedSince(draft, item)) return;

  const unlink = (held: string) => (held === key ? null : held);
  for (const holder of holdersIn(draft, key)) {
    const owner = visit(draft, holder);
    const old = owner.item?.row;
    if (!old) continue;
    const links = linksOfRecord(draft.definition, holder, old);
    for (const link of links) {
      if (!link.inverse || getOwn(old, link.field) == null) continue;
      const side = openSide(draft, owner, link);
      // A link that was stated after the deletion is about the entity that is now coming back.
      if (side.order <= item.stamp.order) setPartner(side.partners, key, false);
      // Actions with no request between them share an order, so either may have come first.
      if (side.order === item.stamp.order) draft.marked.add(holder);
    }
    const oneWay = links.filter(({ inverse }) => !inverse);
    const row = resolveLinks(old, oneWay, unlink);
    if (row !== old) owner.item = { ...owner.item!, row };
  }
  target.item = undefined;
}
