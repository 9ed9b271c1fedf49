import { warnSkipped } from '../../optimistic/appView';
import { COMMIT, warnUnknown, type Transaction } from '../../optimistic/protocol';
import { entityKey, idOfKey, isResultKey, typeOfKey, type Id } from '../records/keys';
import { nextOrder, type CacheState, type Pending, type Stamp } from '../records/state';
import { lookup, put, update } from '../records/table';
import { replaceTempIds } from '../records/tempId';
import { confirm, createDraft, type Draft } from '../write/draft';
import type { StrataMeta } from '../write/meta';
import type { ReducerContext } from './context';
import { writeConfirmed } from './pending';

/** Commits or reverts a transaction, then writes the settling action, in one change of state. */
export function settle(
  context: ReducerContext,
  before: CacheState,
  transaction: Transaction,
  at: Stamp['at'],
  { order: sent, created, replacesGuess, uncertain }: StrataMeta,
  writeAnswer: (draft: Draft) => void,
): CacheState {
  const changed = new Set<string>();
  let state = created ? swapId(before, created.tempId, created.id, changed) : before;
  const settled = state.pending.filter(({ id }) => id === transaction.id);
  const order = nextOrder(state);
  if (settled.length === 0) warnUnknown(transaction);
  else {
    const pending = state.pending.filter(({ id }) => id !== transaction.id);
    state = { ...state, pending, tick: order + 1 };
  }

  const guessedKeys = settled.flatMap(({ writes }) => writes);
  for (const key of guessedKeys) changed.add(key);
  if (transaction.type === COMMIT && !replacesGuess) {
    // The server took the write just now, so it outranks every read that began before.
    for (const write of settled)
      state = confirmGuess(context, state, write, { order, at }, changed);
  }

  const correctsGuess = sent !== undefined && !replacesGuess;
  const authority = correctsGuess
    ? { stamp: { order: sent, at }, corrects: order }
    : { stamp: { order: state.tick, at }, began: sent };
  const finish = (draft: Draft) => {
    writeAnswer(draft);
    if (uncertain) for (const key of guessedKeys) markDoubtful(draft, key);
  };
  return writeConfirmed(context, state, authority, finish, changed);
}

function confirmGuess(
  context: ReducerContext,
  state: CacheState,
  { action, order: began }: Pending,
  stamp: Stamp,
  changed: Set<string>,
): CacheState {
  if (!action) return state;
  try {
    const draft = createDraft(context.definition, state, { stamp, began });
    context.write(draft, action);
    return confirm(draft, changed);
  } catch (error) {
    warnSkipped(action.type, error);
    return state;
  }
}

/** An entity that only a guess knew may now be in any list of its type. */
function markDoubtful(draft: Draft, key: string): void {
  const isKnown = isResultKey(key) || lookup(draft.base.records, key);
  draft.marked.add(isKnown ? key : typeOfKey(key));
}

/** Puts the real id into every pending write, and remembers the swap. */
function swapId(state: CacheState, tempId: string, id: Id, changed: Set<string>): CacheState {
  const keys = state.pending.flatMap(({ writes }) => writes);
  const created = keys.find((key) => !isResultKey(key) && idOfKey(key) === tempId);
  const aliases = [put({ key: tempId, id })];
  if (created) aliases.push(put({ key: entityKey(typeOfKey(created), id), id: tempId }));

  const pending = state.pending.map((write) => {
    const action = replaceTempIds(write.action, (temp) => (temp === tempId ? id : undefined));
    if (action === write.action) return write;
    for (const key of write.reads) changed.add(key);
    return { ...write, action };
  });
  return { ...state, pending, aliases: update(state.aliases, aliases) };
}
