import { failure, type Outcome } from '../../common/outcome';
import type { Load } from '../../features/requests/loadAction';
import { dataOf, type Fetch, type LoadContext } from './context';
import { abortFetch, wasAborted } from './fetches';

/** Has a load wait for a fetch, which ends early only when all that share it have given up. */
export function joinFetch(context: LoadContext, fetch: Fetch, load: Load): Promise<Outcome> {
  const { signal, reader } = load;
  const awaited = reader ? 0 : 1;
  fetch.callers++;
  fetch.awaited += awaited;
  fetch.isShown = reader ? true : fetch.isShown || undefined;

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
