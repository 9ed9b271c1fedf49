import { diffTargets } from '../definition/diffLinks';
import { isResultKey, typeOfKey } from '../records/keys';
import { isMissing, nextOrder, type CacheState, type Mark } from '../records/state';
import { lookup, put, update } from '../records/table';
import { peekEntry, type Draft } from './draft';

/** Adds to a state the doubts that a draft has left. */
export function withMarks(state: CacheState, draft: Draft): CacheState {
  const order = nextOrder(state);
  const marks = new Map<string, Mark>();
  if (draft.visits.some(({ item }) => isMissing(item))) {
    // An answer that is kept as a result is not put in doubt by its own links.
    const isResult = draft.visits.some(
      (it) => it.item?.stamp === draft.stamp && isResultKey(it.key),
    );
    for (const key of missingTargets(draft, isResult)) {
      const old = lookup(state.marks, key) ?? { key, order: -1 };
      const linked = Math.max(old.linked ?? -1, isResult ? draft.stamp.order : order);
      marks.set(key, { ...old, linked });
    }
  }
  for (const key of draft.marked) {
    const lost = draft.lost.get(key);
    const { linked } = marks.get(key) ?? lookup(state.marks, key) ?? {};
    marks.set(key, { key, order, ...(lost && { lost }), ...(linked && { linked }) });
  }
  if (marks.size === 0) return state;
  const changes = Array.from(marks.values(), (mark) => put(mark));
  return { ...state, marks: update(state.marks, changes), lastMark: order, tick: order + 1 };
}

/**
 * The entities that the draft links to, and that are not cached. Where a link only trades one such
 * for another of its type, the server gives ids there, and asking again would bring no more.
 */
function missingTargets(draft: Draft, skipsNew: boolean): string[] {
  return draft.visits.flatMap(({ key, before, item }) => {
    // An app that puts an id into a result by hand sees to its entity too.
    if (isResultKey(key) ? draft.stamp.sent === undefined : skipsNew && !before) return [];
    const wereMissing = new Set<string>();
    const missing: string[] = [];
    diffTargets(
      draft.definition,
      key,
      before?.row,
      item?.row,
      (target) => isMissing(peekEntry(draft, target)) && wereMissing.add(typeOfKey(target)),
      (target) => isMissing(peekEntry(draft, target)) && missing.push(target),
    );
    return missing.filter((target) => !wereMissing.has(typeOfKey(target)));
  });
}
