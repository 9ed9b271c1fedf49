import type { UnknownAction } from 'redux';
import { checkFeatures } from '../../kernel/definition/featureChecks';
import { isWrite, RECEIVE, type ReceivePayload } from '../../kernel/draft/actionTypes';
import type { ReducerContext } from '../../kernel/draft/context';
import type { Draft } from '../../kernel/draft/draft';
import { copyJson } from '../../kernel/draft/input';
import { metaOf } from '../../kernel/draft/meta';
import { portsOf } from '../../kernel/draft/ports';
import { feature, type Feature } from '../../kernel/feature';
import { realId } from '../../kernel/records/aliases';
import { resultKey } from '../../kernel/records/keys';
import type { CacheState, Stamp } from '../../kernel/records/state';
import { BEGIN } from '../../optimistic/constants';
import { checkBegin, settles, transactionOf } from '../../optimistic/protocol';
import { noteOverlap } from './overlap';
import { begin, restack } from './pending';
import { settle } from './settle';
import { replaceTempIds } from './tempId';

/** Adds BEGIN, COMMIT and REVERT: guesses that lie over the confirmed data, and their temporary ids. */
export const transactions = (): Feature<'transactions'> =>
  feature({
    name: 'transactions',
    ports: {
      transact,
      restack,
      withRealIds: ({ base }, fields) => replaceTempIds(fields, (temp) => realId(base, temp)),
    },
    writers: (beneath) => ({
      [RECEIVE](draft, payload: ReceivePayload) {
        beneath[RECEIVE]!(draft, payload as never);
        noteOverlap(draft, resultKey(payload.key), !!payload.append);
      },
    }),
  });

function transact(
  context: ReducerContext,
  state: CacheState,
  action: UnknownAction,
  at: Stamp['at'],
) {
  const transaction = transactionOf(action)!;
  if (transaction.type === BEGIN) {
    checkBegin(action);
    return begin(
      context,
      state,
      transaction,
      context.concerns(action) ? toKept(context, action) : undefined,
    );
  }
  const write = (draft: Draft) => context.write(draft, action);
  return settles(transaction)
    ? settle(context, state, transaction, at, metaOf(action), write)
    : undefined;
}

/** A guess is kept in the state until it settles, so it must be JSON like the rest. */
function toKept(context: ReducerContext, action: UnknownAction): UnknownAction {
  if (!isWrite(context.definition, action)) return action;
  const { type, payload } = portsOf(context).toGuess?.(action) ?? action;
  try {
    return { type, payload: copyJson(payload, { subject: 'a guess', path: ['payload'] }) };
  } catch (error) {
    if (Object(error).code === 'too-deep')
      checkFeatures(context.definition, { 'a guess with a cycle': true });
    throw error;
  }
}
