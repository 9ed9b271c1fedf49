import type { UnknownAction } from 'redux';
import type { ReducerContext } from '../../kernel/draft/context';
import { createDraft, type Mode, type Visit } from '../../kernel/draft/draft';
import { portsOf, type Swaps } from '../../kernel/draft/ports';
import { nextOrder, type CacheState, type Pending } from '../../kernel/records/state';
import { drop, update } from '../../kernel/records/table';
import { warnSkipped } from '../../optimistic/appView';
import type { Transaction } from '../../optimistic/protocol';
import { keepPlaces } from './keepPlaces';
import { changePending, writesThatRead } from './pendingIndex';
import { rebase } from './rebase';

const keysOf = (visits: Visit[]) => visits.map(({ key }) => key);

/** Runs a guess over what is visible, and lays its writes on top. */
export function guess(context: ReducerContext, state: CacheState, write: Pending, onError: Failed) {
  const { order, action } = write;
  const mode: Mode = { kind: 'guess', began: order };
  const draft = createDraft(context.definition, state, { order, at: null }, mode);
  let written: Visit[] = [];
  try {
    if (action) context.write(draft, action);
    keepPlaces(draft, order);
    written = draft.visits.filter((it) => it.item && (it.touched || it.item !== it.before));
  } catch (error) {
    onError(action!.type, error);
  }
  return {
    guessed: update(state.guessed, written),
    write: { ...write, reads: keysOf(draft.visits), writes: keysOf(written) } as Pending,
    members: draft.members,
  };
}

type Failed = (actionType: string, error: unknown) => void;

const refuse: Failed = (_, error) => {
  throw error;
};

/** Brings the pending writes back on top, after the `changed` keys changed beneath them. */
export function restack(
  context: ReducerContext,
  before: CacheState,
  state: CacheState,
  changed: Set<string>,
  swaps?: Swaps,
): CacheState {
  const next = replay(context, state, changed);
  return portsOf(context).followGuesses?.(context.definition, before, next, swaps) ?? next;
}

function replay(context: ReducerContext, state: CacheState, changed: Set<string>): CacheState {
  if (changed.size === 0) return state;
  const { pending } = state;
  if (pending.length === 0) return { ...state, guessed: [] };

  let { guessed } = state;
  const readersOf = (key: string) => writesThatRead(context.definition, pending, key);
  const [before, after] = rebase(readersOf, changed, (group, dirty) => {
    guessed = update(state.guessed, [...dirty].map(drop));
    return group.map((write) => {
      const outcome = guess(context, { ...state, guessed }, write, warnSkipped);
      guessed = outcome.guessed;
      return outcome.write;
    });
  });
  return { ...state, pending: changePending(context.definition, pending, before, after), guessed };
}

export function begin(
  context: ReducerContext,
  state: CacheState,
  transaction: Transaction,
  action?: UnknownAction,
): CacheState {
  const { id } = transaction;
  const order = nextOrder(state);
  const opened: Pending = { id, order, reads: [], writes: [], ...(action && { action }) };
  const { guessed, write, members } = guess(context, state, opened, refuse);
  if (members.length > 0) write.members = members;
  const pending = changePending(context.definition, state.pending, [], [write]);
  return restack(
    context,
    state,
    { ...state, tick: order + 1, guessed, pending },
    new Set(),
    new Map(),
  );
}
