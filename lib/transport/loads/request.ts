import { failure } from '../../common/outcome';
import { LOAD_CHANGED } from '../../features/requests/actionTypes';
import type { ResultRow } from '../../kernel/records/state';
import { deliver, type Outgoing } from '../delivery/deliver';
import { tell, type Answers, type Fetch, type LoadContext, type Requester } from './context';

/** Sends the requests of a fetch, and tells the store whenever they start or cease to wait. */
export function requester(context: LoadContext, fetch: Fetch, onWaiting: () => void): Requester {
  const { network, send, writes } = context.transport;
  const { signal } = fetch.controller;
  const outdated = fetch.isOutdated;

  return ({ transform, timeout, retry, offline, request: own, paging }, cursor) => {
    const given = cursor === undefined ? own : paging!.request(cursor);
    let wasWaiting = false;
    function noteWaiting(isWaiting: boolean, cause?: unknown) {
      if (isWaiting === wasWaiting || signal.aborted) return;
      wasWaiting = isWaiting;
      fetch.waiting += isWaiting ? 1 : -1;
      const change = { waiting: fetch.waiting > 0, ...(cause !== undefined && failure(cause)) };
      tell(context, LOAD_CHANGED, { key: fetch.load.key, ...change }, fetch);
      onWaiting();
    }
    const outgoing: Omit<Outgoing, 'request'> = {
      send,
      signal,
      onWaiting: noteWaiting,
      transform: transform && ((answer, info) => transform((fetch.answer = answer), info, cursor)),
      timeout,
      retry,
      offline,
      outdated,
    };
    const go = (request: unknown) => deliver(network, { ...outgoing, request });
    return writes ? writes.withRealIds(given, go) : go(given);
  };
}

export async function requestOne(
  { load }: Fetch,
  { data }: ResultRow,
  request: Requester,
): Promise<Answers> {
  try {
    return { data: await request(load) };
  } catch (thrown) {
    if (Object(thrown).status === 304 && data !== undefined)
      return { unchanged: 1, data: undefined };
    throw thrown;
  }
}
