import { isResultKey } from '../records/keys';
import { countResult, type CacheState, type Stamp } from '../records/state';
import { lookup, update } from '../records/table';
import type { ReducerContext } from './context';
import { createDraft, type Draft, type Visit } from './draft';
import { withMarks } from './marks';
import { portsOf } from './ports';

/** Makes the draft confirmed data, and adds the keys that it changed to `changed`. */
export function confirm(
  { outer }: ReducerContext,
  draft: Draft,
  changed?: Set<string>,
): CacheState {
  portsOf(draft).beforeConfirm?.(draft);
  const state = withMarks(withRecords(draft, changed), draft);
  return outer.afterWrite?.(state, draft) ?? state;
}

function withRecords(draft: Draft, changed?: Set<string>): CacheState {
  const { base } = draft;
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

  if (changes.length === 0) return base;
  return { ...base, records: update(base.records, changes), entities, results };
}

/** Writes to the confirmed data, beneath whatever is pending. */
export function writeConfirmed(
  context: ReducerContext,
  state: CacheState,
  stamp: Stamp,
  write: (draft: Draft) => void,
): CacheState {
  const draft = createDraft(context.definition, state, stamp);
  write(draft);
  const { followRows, restack } = portsOf(context);
  followRows?.(draft);
  if (state.pending.length === 0) return confirm(context, draft);
  const changed = new Set<string>();
  return restack!(context, state, confirm(context, draft, changed), changed);
}
