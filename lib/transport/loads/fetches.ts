import { StrataError } from '../../common/errors';
import { failure } from '../../common/outcome';
import { LOAD_CHANGED, LOAD_ERROR, LOAD_STARTED } from '../../features/requests/actionTypes';
import { resultDeadline } from '../../freshness/deadlines';
import { RECEIVE } from '../../kernel/draft/actionTypes';
import { nextOrder } from '../../kernel/records/state';
import {
  entryOf,
  nowOf,
  rowOf,
  stateOf,
  tell,
  type Failure,
  type Fetch,
  type LoadContext,
  type Loads,
} from './context';
import { requestPages } from './requestPages';
import { knownLoads, notePages, ttlOf } from './sources';

export const wasReset = () => failure(new StrataError('reset', 'the cache was reset first.'));

export const wasAborted = () => failure(new StrataError('aborted', 'the load was given up.'));

/** Gives what to add to the answer of a further page, or undefined if the page has no place. */
export type Append = () => object | undefined;

/** Fetches a result, or with `append` a further page of it, and settles that in the store. */
export function startFetch(context: LoadContext, key: string, loads: Loads, append?: Append) {
  const { key: name, shape } = loads[0];
  const order = nextOrder(stateOf(context));
  const controller = new AbortController();
  const isAppend = !!append;
  let end!: Fetch['end'];
  const ended: Fetch['ended'] = new Promise((resolve) => (end = resolve));
  const counts = { callers: 0, awaited: 0, waiting: 0 };
  const fetch: Fetch = { key, order, loads, isAppend, controller, ended, end, ...counts };

  async function run(): Promise<Failure | undefined> {
    try {
      const started = { keys: [name], shape, ttl: ttlOf(context, key), append: isAppend };
      tell(context, LOAD_STARTED, started, fetch);
      const answers = await requestPages(context, fetch, () => endIfUnwanted(context, fetch));
      const before = rowOf(context, key);
      const place = append ? append() : {};
      // The result may have been collected meanwhile, and these answers need what it held.
      const isOrphan = !place || (!!answers.unchanged && before.data === undefined);
      if (isOrphan) abortFetch(context, fetch);
      const isNewest = context.newest.get(key) === fetch;
      if (!close(context, fetch)) return;

      const received = { key: name, shape, ttl: ttlOf(context, key), append: isAppend };
      tell(context, RECEIVE, { ...received, ...answers, ...place }, fetch);
      if (isNewest) notePages(context, fetch, before);
    } catch (thrown) {
      if (controller.signal.aborted) return;
      close(context, fetch);
      const failed = failure(thrown);
      tell(context, LOAD_ERROR, { key: name, ...failed }, fetch);
      return failed;
    } finally {
      // The requests for pages that are no longer needed.
      controller.abort();
    }
    if (wasOvertaken(context, fetch)) refetch(context, key);
    return undefined;
  }

  context.fetches.add(fetch);
  context.newest.set(key, fetch);
  context.transport.track(ended);
  run().catch(failure).then(end);
  return fetch;
}

export function refetch(context: LoadContext, key: string): void {
  const loads = knownLoads(context, key);
  if (loads && !context.newest.has(key)) startFetch(context, key, loads);
}

/** Returns false if the fetch was over already. */
function close(context: LoadContext, fetch: Fetch): boolean {
  const { key } = fetch;
  if (context.newest.get(key) === fetch) context.newest.delete(key);
  if (!context.fetches.delete(fetch)) return false;
  const source = context.sources.get(key);
  if (source) source.endedAt = nowOf(context);
  return true;
}

/** Ends a fetch with neither an answer nor a failure. After a reset there is nobody to tell. */
export function abortFetch(context: LoadContext, fetch: Fetch, isReset = false): void {
  if (!close(context, fetch)) return;
  fetch.end(isReset ? wasReset() : wasAborted());
  fetch.controller.abort();
  if (!isReset) tell(context, LOAD_CHANGED, { key: fetch.loads[0].key, ended: true }, fetch);
}

/** A request that has left is let finish, since its answer is paid for. One that waits is not. */
export function endIfUnwanted(context: LoadContext, fetch: Fetch): void {
  if (fetch.waiting > 0 && fetch.isShown === false) abortFetch(context, fetch);
}

/** Whether the answer was invalidated while it was on its way. */
function wasOvertaken(context: LoadContext, { key, order }: Fetch): boolean {
  const state = stateOf(context);
  const entry = entryOf(context, key);
  if (!entry || state.lastMark < order) return false;
  return resultDeadline(context.definition, state, entry, entry.stamp) === -Infinity;
}
