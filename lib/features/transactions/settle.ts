import { toList } from '../../common/json';
import { confirm } from '../../kernel/draft/confirm';
import type { ReducerContext } from '../../kernel/draft/context';
import { createDraft, type Draft, type Mode } from '../../kernel/draft/draft';
import type { StrataMeta } from '../../kernel/draft/meta';
import { portsOf } from '../../kernel/draft/ports';
import { nextOrder, type CacheState, type Pending, type Stamp } from '../../kernel/records/state';
import { warnSkipped } from '../../optimistic/appView';
import { COMMIT } from '../../optimistic/constants';
import { warnUnknown, type Transaction } from '../../optimistic/protocol';
import { dropUnmatched, realKeys, swapIds, withRealIds } from './createdIds';
import { markContested, markCreated, markDoubtful } from './doubt';
import { keepPlaces, noteOvertaking } from './keepPlaces';
import { keepStacked } from './keepStacked';
import { restack } from './pending';
import { changePending, writesOfTransaction } from './pendingIndex';

/** Commits or reverts a transaction, then writes the settling action, in one change of state. */
export function settle(
  context: ReducerContext,
  before: CacheState,
  transaction: Transaction,
  at: Stamp['at'],
  meta: StrataMeta,
  writeAnswer: (draft: Draft) => void,
): CacheState {
  const { order: sent, replaced, replacesGuess, uncertain, source } = meta;
  const ids = new Map(toList(meta.created).map(({ tempId, id }) => [tempId, id]));
  const settled = [...writesOfTransaction(context.definition, before.pending, transaction.id)].sort(
    (a, b) => a.order - b.order,
  );
  const guessedKeys = settled.flatMap(({ writes }) => writes);
  const swaps = realKeys(settled, ids);
  const order = nextOrder(before);
  const began = settled[0]?.order ?? order;
  const changed = new Set(guessedKeys);
  const since = sent !== undefined && { sent, ...(source && { source }) };
  /** What a guess was about that threw in place of being confirmed. */
  const unconfirmed: string[] = [];
  let state = before;

  function write(stamp: Stamp, mode: Mode, steps: (draft: Draft) => void) {
    const draft = createDraft(context.definition, state, stamp, mode);
    steps(draft);
    state = confirm(context, draft, changed);
  }

  function confirmGuess({ action, order: began, reads }: Pending) {
    if (!action) return;
    try {
      // The server took the write just now, so it outranks every read that began before.
      write({ order, at, ...since }, { kind: 'commit', began }, (draft) => {
        context.write(draft, action);
        keepPlaces(draft, began);
        if (meta.created) dropUnmatched(draft);
        if (sent !== undefined) markContested(draft, sent);
      });
    } catch (error) {
      warnSkipped(action.type, error);
      unconfirmed.push(...reads);
    }
  }

  if (settled.length === 0) warnUnknown(transaction);
  else
    state = {
      ...state,
      pending: changePending(context.definition, state.pending, settled, []),
      tick: order + 1,
    };

  // These keys are replayed whatever the commit turns out to confirm.
  const renamed = new Set([...swaps].flat());
  if (ids.size > 0)
    write({ order, at: null }, { kind: 'plain' }, (draft) => swapIds(draft, ids, swaps, renamed));
  const commits = transaction.type === COMMIT;
  if (commits && !replacesGuess) settled.forEach((it) => confirmGuess(withRealIds(it, ids)));

  const stamp: Stamp = { order: state.tick, at, ...since };
  let mode: Mode = { kind: 'plain' };
  if (sent !== undefined && replacesGuess) mode = { kind: 'commit', began: sent };
  else if (sent !== undefined) {
    stamp.order = sent;
    mode = { kind: 'correction', committed: order };
  }
  write(stamp, mode, (draft) => {
    // Every cache of the store sees the commit, and the type may be another's.
    if (replaced && context.definition.findType(replaced.type))
      portsOf(context).rename?.(draft, replaced.type, replaced.from, replaced.to);
    writeAnswer(draft);
    if (replacesGuess) keepPlaces(draft, began);
    // An invalidation may have brought what the answer now replaces.
    if (mode.kind === 'commit' && before.lastMark > sent!) markContested(draft, sent!);
    if (commits) markCreated(draft, before, swaps, changed, sent);
    if (commits && replacesGuess && meta.created) dropUnmatched(draft);
    for (const key of uncertain ? guessedKeys : unconfirmed) markDoubtful(draft, key);
    const commit = commits ? { before, began, keys: [...changed], swaps } : undefined;
    portsOf(context).followRows?.(draft, commit);
  });
  // Without `sent`, nothing says that the server took the writes in any other order than their commits'.
  state = noteOvertaking(state, commits && sent !== undefined ? settled : [], swaps);

  if (commits && settled.length === 1) {
    state = keepStacked(context, before, state, settled[0]!, swaps, changed);
  }
  for (const key of renamed) changed.add(key);
  return restack(context, before, state, changed, commits ? swaps : undefined);
}
