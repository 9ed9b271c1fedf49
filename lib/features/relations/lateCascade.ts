import { getOwn, type Fields } from '../../common/json';
import type { EntityType, Link } from '../../kernel/definition/layout';
import { keysIn } from '../../kernel/definition/links';
import {
  beganOf,
  isGuess,
  outranks,
  visit,
  wasDeletedSince,
  type Draft,
  type Visit,
} from '../../kernel/draft/draft';
import { mergeRow } from '../../kernel/normalize/mergeRow';
import { EVERYTHING } from '../../kernel/records/keys';
import { stampOf, withStamp } from '../../kernel/records/stamps';
import type { Entry } from '../../kernel/records/state';
import { addPartners, buryAll, type Cascade } from './cascade';
import type { Side } from './sides';

// A cascade goes by the links that the cache knew. An answer that was asked for before the deletion
// may show afterwards that it took too little, or too much.

/** Follows up an answer about an entity that has been deleted since. */
export function afterLateWord(draft: Draft, type: EntityType, target: Visit, fields: Fields): void {
  const entry = target.item!;
  draft.deferred.push(() => {
    // A guess holds too few fields to stand for an entity that `settleInverses` has spared.
    if (!target.item) return beganOf(draft) ?? mergeRow(draft, type, target, fields);
    if (target.item.row || !wasDeletedSince(draft, entry)) return;
    for (const link of type.linksOf(fields)) {
      const value = getOwn(fields, link.field);
      const isNews = value !== undefined && !outranks(stampOf(entry, link.field), draft);
      if (link.cascade && isNews) correctCascade(draft, target, link, keysIn(link.slot, value));
    }
  });
}

/** `held` is what a link of `target` turns out to have held when it was deleted. */
function correctCascade(
  draft: Draft,
  target: Visit,
  { field, inverse }: Link,
  held: Set<string>,
): void {
  const parent = target.item!;
  // With an inverse, `cascadeLate` has done this much.
  if (!inverse) {
    target.item = withStamp(parent, field, draft.stamp);
    buryLate(draft, target, field, new Map(Array.from(held, (key) => [key, {}])));
  }
  for (const key of getOwn(parent.took, field) ?? []) {
    const child = visit(draft, key);
    const { item } = child;
    const wasTaken = item?.row === null && item.stamp.order === parent.stamp.order;
    const hadLeft =
      !held.has(key) && !(inverse && wasTaken && outranks(stampOf(item, inverse), draft));
    if (wasTaken && hadLeft && beganOf(draft) === undefined) spare(draft, child);
  }
}

/** Deletes what inverses have just linked to a deleted parent. Returns whether there was any. */
export function cascadeLate(draft: Draft, sides: readonly Side[]): boolean {
  const parents = sides.filter(
    ({ owner: { item }, link, partners }) =>
      link.cascade && partners.changes && item?.row === null && wasDeletedSince(draft, item),
  );
  for (const side of parents) {
    const cascade: Cascade = new Map();
    addPartners(draft, side, cascade);
    buryLate(draft, side.owner, side.link.field, cascade);
  }
  return parents.length > 0;
}

/** Undoes a cascade that took an entity which, it turns out, had left in time. */
export function spare(draft: Draft, target: Visit): void {
  if (isGuess(draft)) return;
  target.item = undefined;
  // Its fields are gone, and so is whatever went with it.
  draft.marked.add(EVERYTHING);
}

export const wasCascaded = (entry: Entry | undefined, link: Link): boolean =>
  entry?.row === null && !link.cascade && !!getOwn(entry.fieldStamps, link.field);

function buryLate(draft: Draft, parent: Visit, field: string, cascade: Cascade): void {
  const entry = parent.item!;
  const keys = new Set([...(getOwn(entry.took, field) ?? []), ...cascade.keys()]);
  parent.item = { ...entry, took: { ...entry.took, [field]: [...keys] } };
  buryAll(draft, cascade, entry, true);
}
