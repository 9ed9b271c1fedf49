import { StrataError } from '../../common/errors';
import { failure, type Outcome } from '../../common/outcome';
import { LOAD_CHANGED, LOAD_ERROR, LOAD_STARTED } from '../../features/requests/actionTypes';
import type { Load } from '../../features/requests/loadAction';
import { resultDeadline } from '../../freshness/deadlines';
import { RECEIVE } from '../../kernel/draft/actionTypes';
import { nextOrder } from '../../kernel/records/state';
import { wasReset } from '../delivery/failure';
import {
  dataOf,
  entryOf,
  nowOf,
  pageLoaderOf,
  rowOf,
  stateOf,
  tell,
  type Append,
  type Failure,
  type Fetch,
  type LoadContext,
} from './context';
import { ttlOf } from './lifetime';
import { requester, requestOne } from './request';

export const wasAborted = () => failure(new StrataError('aborted', 'the load was given up.'));

/** Fetches a result, or with `append` a further page of it, and settles that in the store. */
export function startFetch(context: LoadContext, key: string, load: Load, append?: Append) {
  const { key: name, shape } = load;
  const pages = pageLoaderOf(context);
  const source = context.sources.get(key);
  const further = (!append && source && pages?.furtherLoads(source, rowOf(context, key))) || [];
  const order = nextOrder(stateOf(context));
  const controller = new AbortController();
  const isAppend = !!append;
  let end!: Fetch['end'];
  const ended: Fetch['ended'] = new Promise((resolve) => (end = resolve));
  const counts = { callers: 0, awaited: 0, waiting: 0 };
  const fetch: Fetch = { key, order, load, further, isAppend, controller, ended, end, ...counts };

  async function run(): Promise<Failure | undefined> {
    try {
      const started = { keys: [name], shape, ttl: ttlOf(context, key), append: isAppend };
      tell(context, LOAD_STARTED, started, fetch);
      const request = requester(context, fetch, () => endIfUnwanted(context, fetch));
      const answers = await (pages?.requestPages ?? requestOne)(
        fetch,
        rowOf(context, key),
        request,
      );
      const before = rowOf(context, key);
      const place = append ? append() : {};
      // The result may have been collected meanwhile, and these answers need what it held.
      const isOrphan = !place || (!!answers.unchanged && before.data === undefined);
      if (isOrphan) abortFetch(context, fetch);
      const isNewest = context.newest.get(key) === fetch;
      if (!close(context, fetch)) return;

      const received = { key: name, shape, ttl: ttlOf(context, key), append: isAppend };
      tell(context, RECEIVE, { ...received, ...answers, ...place }, fetch);
      const known = isNewest && context.sources.get(key);
      if (known) pages?.notePages(known, fetch, before, rowOf(context, key));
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

/** Has a load wait for a fetch, which ends early only when all that share it have given up. */
export function joinFetch(context: LoadContext, fetch: Fetch, load: Load): Promise<Outcome> {
  const { signal, mount } = load;
  const awaited = mount ? 0 : 1;
  fetch.callers++;
  fetch.awaited += awaited;
  fetch.isShown = mount ? true : fetch.isShown || undefined;

  const outcome = new Promise<Outcome>((resolve) => {
    function giveUp() {
      fetch.awaited -= awaited;
      resolve(wasAborted());
      if (--fetch.callers === 0) abortFetch(context, fetch);
    }
    if (signal?.aborted) return giveUp();
    signal?.addEventListener('abort', giveUp);
    fetch.ended
      .then((failed) => {
        signal?.removeEventListener('abort', giveUp);
        resolve(failed ?? dataOf(context, fetch.key, load));
      })
      .catch((thrown) => resolve(failure(thrown)));
  });
  context.transport.track(outcome);
  return outcome;
}

export function refetch(context: LoadContext, key: string): void {
  const source = context.sources.get(key);
  if (source && !context.newest.has(key)) startFetch(context, key, source.load);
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
  if (!isReset) tell(context, LOAD_CHANGED, { key: fetch.load.key, ended: true }, fetch);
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
