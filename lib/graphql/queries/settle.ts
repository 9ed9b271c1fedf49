import { aborted, until } from '../../plugin';
import type { Reply } from '../client';
import { toOperationError } from '../errors';
import type { Extent, Fetch } from './fetch';
import { readQuery, type Demand, type QueryContext } from './readQuery';
import { outdate, type Watcher } from './watcher';

const gaveUp = () => toOperationError(aborted(), 'network');

/** Waits until a watcher has all that it can get. */
export async function settle(
  context: QueryContext,
  watcher: Watcher,
  extent: Extent,
  signal?: AbortSignal,
  isAwaited = true,
): Promise<Reply> {
  const read = (demand: Demand) => {
    const { result } = readQuery(context, watcher, context.cacheState(), demand);
    outdate(watcher);
    return result;
  };
  let extensions: Reply['extensions'];
  const { lastMark } = context.cacheState();

  for (let demand: Demand = extent; !signal?.aborted;) {
    const { data, error, status } = read(demand);
    const { key } = watcher.target!;
    const running = context.fetches.get(key);
    // Once it has had its answer, a caller does not wait for what others have found due.
    const fetch: Fetch | undefined = demand !== 'peek' || running?.isAsked ? running : undefined;
    if (!fetch && (demand !== 'peek' || status !== 'loading')) {
      const reply = { data: error && error.kind !== 'field' ? undefined : data, error };
      return extensions ? { ...reply, extensions } : reply;
    }

    if (fetch) fetch.isAwaited ||= isAwaited;
    const cut = await (fetch && waitFor(context, fetch, signal));
    if (cut) return { data: undefined, error: cut };
    // The answer may have given a value to a variable, and so made another query of this one.
    extensions = read('peek').extensions ?? extensions;
    const isAnswered: boolean = !!fetch && (fetch.order ?? Infinity) > lastMark;
    demand = isAnswered && watcher.target!.key === key ? 'peek' : 'lacking';
  }
  return { data: undefined, error: gaveUp() };
}

function waitFor({ fetches }: QueryContext, fetch: Fetch, signal: AbortSignal | undefined) {
  fetches.join(fetch, signal);
  if (!signal) return fetch.done;
  const wait = until(signal, (resolve) => (void fetch.done.then(resolve), () => {}));
  return wait.catch(gaveUp) as Fetch['done'];
}
