import { isResultKey } from '../records/keys';
import { renewLeases } from '../records/renewLeases';
import { countResult, nextOrder, type CacheState } from '../records/state';
import { lookup, put, update } from '../records/table';
import type { Draft, Visit } from './draft';

/** Makes the draft confirmed data, and adds the keys that it changed to `changed`. */
export function confirm(draft: Draft, changed?: Set<string>): CacheState {
  const { base, stamp } = draft;
  let { entities, results } = base;
  const changes: Visit[] = [];
  for (const change of draft.visits) {
    if (change.item === change.before) continue;
    changes.push(change);
    changed?.add(change.key);
    const { item, before } = change;
    if (change.type || !isResultKey(change.key))
      entities += Number(!!item?.row) - Number(!!before?.row);
    else results += countResult(item) - countResult(before);
  }

  if (changed && changes.length > 0) {
    // A new link to an entity matters to a guess that revives it, though the entity is unchanged.
    for (const { key, hash, item, before } of draft.visits) {
      if (item === before && lookup(base.guessed, key, hash)) changed.add(key);
    }
  }

  let next = renewLeases(base, draft.leased, stamp.at);
  if (changes.length > 0)
    next = { ...next, records: update(base.records, changes), entities, results };
  if (draft.marked.size === 0) return next;

  const order = nextOrder(base);
  const marks = [...draft.marked].map((key) => {
    const lost = draft.lost.get(key);
    return put(lost ? { key, order, lost } : { key, order });
  });
  return { ...next, marks: update(base.marks, marks), lastMark: order, tick: order + 1 };
}
