import { getOwn } from '../../common/json';
import { linksOfRecord } from '../../kernel/definition/definition';
import { keysIn } from '../../kernel/definition/links';
import { visit, type Draft, type Visit } from '../../kernel/draft/draft';
import { bury } from '../../kernel/normalize/removal';
import { EVERYTHING } from '../../kernel/records/keys';
import { orderOf, stampsOf } from '../../kernel/records/stamps';
import { INITIAL, type Deletion, type Entry, type Stamp } from '../../kernel/records/state';
import { facingSide, openSide, orderBetween, partnerKeys, type Side } from './sides';

/** For each entity that a cascade takes, the order of the link by which it points back. */
export type Cascade = Map<string, Record<string, number>>;

/** Deletes entities, and whatever their cascading links hold. */
export function removeWithCascade(draft: Draft, keys: Set<string>, deletion: Deletion): void {
  const cascade: Cascade = new Map();
  for (const key of keys) buryParent(draft, visit(draft, key), deletion, {}, cascade);
  for (const key of keys) cascade.delete(key);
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
    if (lead <= 0) buryParent(draft, target, deletion, orders, cascade);
    // Actions with no request between them share an order, so either may have come first.
    if (lead === 0) draft.marked.add(EVERYTHING);
  }
}

/** Deletes one entity, and adds to `cascade` what goes with it. */
function buryParent(
  draft: Draft,
  target: Visit,
  deletion: Deletion,
  given: Record<string, number>,
  cascade: Cascade,
): void {
  const { key, item: entry } = target;
  const row = entry?.row ?? {};
  const orders = Object.entries(given);
  const kept: Pick<Entry, 'took' | 'fieldStamps'> = {};
  for (const link of linksOfRecord(draft.definition, key, row)) {
    if (!link.cascade) continue;
    const side = link.inverse && openSide(draft, target, link);
    const keys = side ? partnerKeys(side) : [...keysIn(link.slot, getOwn(row, link.field))];
    if (side) addPartners(draft, side, cascade);
    else for (const held of keys) cascade.set(held, {});
    const order = orderOf(entry, link.field);
    orders.push([link.field, order]);
    // Where the server never said what the link holds, any cached entity of the type may be gone.
    // A restored list has order 0, or -1 if it was invalidated.
    const isUnknown = entry?.row !== null && (order === INITIAL || order < 0);
    if (isUnknown) for (const name of link.slot.names) draft.marked.add(name);
    if (keys.length > 0) kept.took = { ...kept.took, [link.field]: keys };
  }

  if (orders.length > 0) {
    const toStamp = (order: number): Stamp => ({ order, at: deletion.stamp.at });
    kept.fieldStamps = Object.fromEntries(orders.map(([field, it]) => [field, toStamp(it)]));
  }
  bury(draft, target, deletion, kept);
}

/** When anything was last said of an entity. */
function lastOrderOf(entry: Entry | undefined): number {
  const stamps = entry?.row ? stampsOf(entry) : [];
  return Math.max(-1, ...stamps.map(({ order }) => order));
}
