import { isEqual } from '../common/equality';
import { getOwn, isObject } from '../common/json';
import {
  ANSWER,
  begin,
  BEGIN,
  cacheAction,
  COMMIT,
  copyJson,
  drop,
  isResultKey,
  itemsOf,
  lookup,
  MUTATE,
  nextOrder,
  put,
  REVERT,
  settle,
  stampOf,
  update,
  writeActions,
  writeConfirmed,
  type CacheState,
  type Change,
  type Draft,
  type Transaction,
} from '../plugin';
import { attempt, type ApiContext, type RequestAction } from './context';
import { createdIds } from './createdIds';
import { learn } from './nesting';
import { track, trackingOf, type Request } from './tracking';

const changeRequest = (context: ApiContext, state: CacheState, change: Change<Request>) =>
  track(context, state, { requests: update(trackingOf(context, state).requests, [change]) });

const isOpen = ({ pending }: CacheState, { key }: Request) => pending.some(({ id }) => id === key);

/** Notes when each request of a named endpoint begins, and makes each mutation a transaction. */
export function followRequest(context: ApiContext, before: CacheState, action: RequestAction) {
  const { requestId: key, requestStatus, arg, startedTimeStamp, fulfilledTimeStamp } = action.meta;
  const { requests, heardAt } = trackingOf(context, before);
  const request = lookup(requests, key);
  const isNamed = [context.shapes, context.optimistic].some((it) =>
    Object.hasOwn(it, arg.endpointName),
  );
  if (requestStatus === 'pending' ? !isNamed : !request) return before;

  const time = Math.max(heardAt ?? 0, fulfilledTimeStamp ?? startedTimeStamp ?? 0);
  let state: CacheState = track(context, before, { heardAt: time });
  if (!request) {
    if (arg.queryCacheKey === undefined) state = guess(context, state, action);
    const order = nextOrder(state);
    return changeRequest(context, { ...state, tick: order + 1 }, put({ key, order }));
  }

  if (!isOpen(state, request)) return changeRequest(context, state, drop(key));
  if (requestStatus === 'fulfilled') state = succeed(context, state, request, action);
  else state = revert(context, state, request, !isRefusal(action.payload));
  const waiting = itemsOf(trackingOf(context, state).requests).filter(
    ({ answer }) => answer !== undefined,
  );
  for (const next of waiting.sort((a, b) => a.order - b.order)) {
    if (next.key !== key && isOpen(state, next)) state = commit(context, state, next);
  }
  return state;
}

function guess(context: ApiContext, state: CacheState, { meta }: RequestAction): CacheState {
  const { endpointName, originalArgs } = meta.arg;
  const transaction: Transaction = { type: BEGIN, id: meta.requestId };
  const guessed = attempt(endpointName, () => {
    const given = getOwn(context.optimistic, endpointName)?.(originalArgs) ?? [];
    const actions = copyJson(given, { subject: 'the guess', path: ['optimistic'] });
    return begin(context, state, transaction, cacheAction(context.definition, MUTATE, { actions }));
  });
  return guessed ?? begin(context, state, transaction);
}

function succeed(context: ApiContext, state: CacheState, request: Request, action: RequestAction) {
  const { definition } = context;
  const { endpointName } = action.meta.arg;
  const shape = getOwn(context.shapes, endpointName);
  const data = action.payload;
  const withAnswer = () => {
    const { habits } = learn(
      definition.slotOf(shape!),
      data,
      null,
      trackingOf(context, state).habits,
    );
    const answer = { shape: shape!, data };
    return commit(context, track(context, state, { habits }), { ...request, answer });
  };
  const answered = shape && data != null && data !== '' && attempt(endpointName, withAnswer);
  return answered || commit(context, state, { ...request, answer: null });
}

/** RTK Query sends mutations side by side, so one may succeed while an earlier one is pending. */
function commit(context: ApiContext, state: CacheState, request: Request): CacheState {
  const { key, order, answer } = request;
  const write = (draft: Draft) =>
    writeActions(draft, answer && cacheAction(context.definition, ANSWER, answer));
  const created = answer ? createdIds(context, state, key, answer) : [];
  const committed = settle(
    context,
    state,
    { type: COMMIT, id: key },
    null,
    { order, created },
    write,
  );
  if (!hidesCommit(context, committed, request, nextOrder(state))) {
    return changeRequest(context, committed, drop(key));
  }
  // It stays a guess until that one has ended, so that the later of the two has the last word.
  const kept = copyJson(answer, { subject: 'the answer', path: ['data'] }) as Request['answer'];
  const answered = writeConfirmed(context, state, { order, at: null }, write);
  return changeRequest(context, answered, put<Request>({ key, order, answer: kept }));
}

/** Whether the guess of an earlier mutation covers a field that was committed at `order`. */
function hidesCommit(context: ApiContext, state: CacheState, request: Request, order: number) {
  const { requests } = trackingOf(context, state);
  const earlier = state.pending.filter(
    ({ id }) => (lookup(requests, String(id))?.order ?? Infinity) < request.order,
  );
  return earlier
    .flatMap(({ writes }) => writes)
    .some((key) => {
      const [confirmed, guessed] = [lookup(state.records, key), lookup(state.guessed, key)?.row];
      if (isResultKey(key) || !confirmed?.row || !guessed) return false;
      return Object.entries(confirmed.row).some(
        ([field, value]) =>
          stampOf(confirmed, field).order === order && !isEqual(value, guessed[field]),
      );
    });
}

/** Only a status below 500 shows that the server did not act. */
const isRefusal = (error: unknown) => isObject(error) && Number(error.status) < 500;

function revert(context: ApiContext, state: CacheState, request: Request, uncertain: boolean) {
  const transaction: Transaction = { type: REVERT, id: request.key };
  const reverted = settle(context, state, transaction, null, { uncertain }, () => {});
  return changeRequest(context, reverted, drop(request.key));
}

/** Takes back every guess, and forgets the requests in flight. */
export function abandonRequests(context: ApiContext, before: CacheState): CacheState {
  let state = before;
  for (const request of itemsOf(trackingOf(context, before).requests)) {
    if (isOpen(state, request)) state = revert(context, state, request, true);
  }
  return track(context, state, { requests: [] });
}
