import type { UnknownAction } from 'redux';
import { warnSkipped } from '../../optimistic/appView';
import type { Transaction } from '../../optimistic/protocol';
import { rebase } from '../../optimistic/rebase';
import { nextOrder, type CacheState, type Pending } from '../records/state';
import { drop, update } from '../records/table';
import { confirm, createDraft, type Authority, type Draft, type Visit } from '../write/draft';
import type { ReducerContext } from './context';

const keysOf = (visits: Visit[]) => visits.map(({ key }) => key);

/** Runs a guess over what is visible, and lays its writes on top. */
function guess(context: ReducerContext, state: CacheState, write: Pending, isReplay: boolean) {
  const { order, action } = write;
  const authority = { stamp: { order, at: null }, began: order, tentative: true };
  const draft = createDraft(context.definition, state, authority);
  let written: Visit[] = [];
  try {
    if (action) context.write(draft, action);
    written = draft.visits.filter((it) => it.item && (it.touched || it.item !== it.before));
  } catch (error) {
    if (!isReplay) throw error;
    warnSkipped(action!.type, error);
  }
  return {
    guessed: update(state.guessed, written),
    write: { ...write, reads: keysOf(draft.visits), writes: keysOf(written) },
  };
}

/** Brings the pending writes back on top, after the `changed` keys changed beneath them. */
export function restack(
  context: ReducerContext,
  state: CacheState,
  changed: Set<string>,
): CacheState {
  if (changed.size === 0) return state;
  if (state.pending.length === 0) return { ...state, guessed: [] };

  let { guessed } = state;
  const pending = rebase(state.pending, changed, (group, dirty) => {
    guessed = update(state.guessed, [...dirty].map(drop));
    return group.map((write) => {
      const outcome = guess(context, { ...state, guessed }, write, true);
      guessed = outcome.guessed;
      return outcome.write;
    });
  });
  return { ...state, pending, guessed };
}

/** Writes to the confirmed data, beneath whatever is pending. */
export function writeConfirmed(
  context: ReducerContext,
  state: CacheState,
  authority: Authority,
  write: (draft: Draft) => void,
  changed = state.pending.length > 0 ? new Set<string>() : undefined,
): CacheState {
  const draft = createDraft(context.definition, state, authority);
  write(draft);
  const next = confirm(draft, changed);
  return changed ? restack(context, next, changed) : next;
}

export function begin(
  context: ReducerContext,
  state: CacheState,
  { id }: Transaction,
  action?: UnknownAction,
) {
  const order = nextOrder(state);
  const opened: Pending = { id, order, reads: [], writes: [], ...(action && { action }) };
  const { guessed, write } = guess(context, state, opened, false);
  return { ...state, tick: order + 1, guessed, pending: state.pending.concat([write]) };
}
