import type { Link } from '../../kernel/definition/layout';
import { isKey, targetsIn } from '../../kernel/definition/links';
import { isCorrection, outranks, type Draft, type Visit } from '../../kernel/draft/draft';
import { portsOf } from '../../kernel/draft/ports';
import { lookup } from '../../kernel/records/table';
import { cascadeLate, spare, wasCascaded } from './lateCascade';
import { createPartners, hasPartner, setPartner } from './partners';
import {
  closeSide,
  facingSide,
  openSide,
  orderBetween,
  orderFor,
  partnerKeys,
  sidesOf,
  type Side,
} from './sides';

// Two entities are linked if the latest word about the pair, on either side, says so. That makes
// the outcome the same in any order of arrival, and lets a list be taken apart item by item where
// part of it came too late.

/** Brings both sides in step with what the action stated, and writes them. */
export function settleInverses(draft: Draft): void {
  if (!draft.notes.sides) return;
  const stating = openSides(draft).filter(({ stated }) => stated !== undefined);
  // All denials come first, so that an answer with a capped list keeps the links that it states.
  for (const side of stating) denyOthers(draft, side);
  const late = stating.filter((side) => outranks(side, draft));
  for (const side of stating) {
    if (outranks(side, draft)) continue;
    side.order = Math.max(side.order, draft.stamp.order);
    if (side.stated === null) spareIfTaken(draft, side);
  }
  for (const side of stating) {
    for (const key of targetsIn(side.stated)) if (isKey(key)) join(draft, side, key);
  }
  for (const side of late) side.stated = undefined;

  const sides = openSides(draft);
  draft.notes.sides = undefined;
  for (const side of sides) {
    closeSide(draft, side);
    if (side.isInDoubt) doubt(draft, side);
  }
  if (cascadeLate(draft, sides)) settleInverses(draft);
}

/** Follows up an `insert` or a `detach`. */
export function mirrorEdit(draft: Draft, owner: Visit, link: Link, key: string, isLinked: boolean) {
  const side = openSide(draft, owner, link);
  const other = facingSide(draft, side, key)!;
  // A single link has its own stamp to say when it changed, once its entity is cached.
  if (!isSingle(other) || !(owner.item ?? other.owner.item))
    portsOf(draft).noteEdit!(draft, other.owner, other.link.field, owner.key);
  if (isLinked) return join(draft, side, key);
  if (!hasPartner(other.partners, owner.key)) return;
  cut(draft, side, other, draft.stamp.order);
  other.isInDoubt = false;
}

const openSides = (draft: Draft) => [...sidesOf(draft).values()].flatMap((it) => [...it.values()]);

const isSingle = ({ link }: Side) => !link.slot.item;

const isDeleted = ({ owner }: Side) => owner.item?.row === null;

/** Whether a later request has spoken of this pair, so that this write may not change it. */
function isOverruled(draft: Draft, a: Side, b: Side): boolean {
  const isLater = (mine: Side, theirs: Side) =>
    outranks({ order: orderFor(mine, theirs.owner.key) }, draft);
  if (!isLater(a, b) && !isLater(b, a)) return false;
  // A read that began after a write may still have been served first.
  if (isCorrection(draft) && !isDeleted(a) && !isDeleted(b)) {
    draft.marked.add(a.owner.key).add(b.owner.key);
  }
  return true;
}

function denyOthers(draft: Draft, side: Side): void {
  const named = createPartners(targetsIn(side.stated));
  for (const key of partnerKeys(side)) {
    if (hasPartner(named, key)) continue;
    const other = facingSide(draft, side, key);
    if (!other) setPartner(side.partners, key, false);
    else if (!isOverruled(draft, side, other)) cut(draft, side, other);
  }
}

function join(draft: Draft, side: Side, key: string): void {
  const other = facingSide(draft, side, key)!;
  if (hasPartner(side.partners, key) && hasPartner(other.partners, side.owner.key)) return;

  const isLate = isOverruled(draft, side, other);
  const areFree = [makeRoom(draft, side, other), makeRoom(draft, other, side)].every(Boolean);
  const joins = !isLate && areFree;
  if (joins) {
    setPartner(side.partners, key, true);
    setPartner(other.partners, side.owner.key, true);
  } else draft.dropsInput = true;
  if (!(joins && isDeleted(other))) spareIfTaken(draft, side);
  if (!(joins && isDeleted(side))) spareIfTaken(draft, other);
}

/** Ends the older link of a side that holds just one. Returns false if that link is the newer. */
function makeRoom(draft: Draft, side: Side, newcomer: Side): boolean {
  if (!isSingle(side)) return true;
  for (const key of partnerKeys(side)) {
    const rival = key !== newcomer.owner.key && facingSide(draft, side, key);
    if (!rival) continue;
    if (isOverruled(draft, side, rival)) return false;
    cut(draft, side, rival);
  }
  side.order = Math.max(side.order, draft.stamp.order);
  side.isInDoubt = !isDeleted(newcomer);
  return true;
}

/** A side that is left empty still outranks whatever is older than the link that it had. */
function cut(draft: Draft, a: Side, b: Side, order = orderBetween(a, b)): void {
  draft.dropsInput = true;
  for (const [side, { owner }] of [
    [a, b],
    [b, a],
  ] as const) {
    setPartner(side.partners, owner.key, false);
    if (!isSingle(side)) continue;
    side.order = Math.max(side.order, order);
    side.isInDoubt = owner.item?.row !== null;
  }
}

/** For a side that is no longer linked to the parent that it was deleted with. */
function spareIfTaken(draft: Draft, side: Side): void {
  const { owner, link } = side;
  if (wasCascaded(owner.item, link) && !outranks(side, draft)) spare(draft, owner);
}

/**
 * Not twice in a row for the loss of one partner: two answers that cap one list differently would
 * refetch each other for ever.
 */
function doubt(draft: Draft, { owner, link, stated, partners }: Side): void {
  if (stated === null || owner.item?.row?.[link.field] !== null) return;
  const { key } = owner;
  const partner = stated ?? partners.list[0] ?? null;
  const lost = draft.lost.get(key) ?? lookup(draft.base.marks, key)?.lost;
  if (lost?.[link.field] === partner) return;
  draft.marked.add(key);
  draft.lost.set(key, { ...lost, [link.field]: partner });
}
