import type { Outcome } from '../../common/outcome';
import type { Load } from '../../features/requests/loadAction';
import { SKEW } from '../../freshness/deadlines';
import { isStale } from '../../freshness/isStale';
import { planOf } from '../../kernel/read/view';
import { appendPage } from './appendPage';
import { checkLoad } from './checkLoad';
import { dataOf, entryOf, nowOf, rowOf, stateOf, type LoadContext, type Reader } from './context';
import { isEcho, isRetryEcho } from './echoes';
import { startFetch, wasAborted } from './fetches';
import { joinFetch } from './joinFetch';
import { applyTtl, remember } from './sources';

/** Fetches a result, unless it is fresh or on its way. */
export function load(context: LoadContext, options: Load): Promise<Outcome> {
  const key = checkLoad(context.definition, options);
  const { reader, force, ttl, signal } = options;
  if (signal?.aborted) return Promise.resolve(wasAborted());
  // After a reload, `more` may be the first to say how the result is fetched.
  if (options.more && !context.sources.has(key)) remember(context, key, options);
  if (options.append || options.more) return appendPage(context, key, options);

  const source = remember(context, key, options);
  const isMount = (reader as Reader | undefined)?.(context, key, ttl);
  if (!reader && ttl !== undefined) applyTtl(context, key);

  const running = context.newest.get(key);
  if (running && !force) return joinFetch(context, running, options);

  const { data, error } = rowOf(context, key);
  function isNeeded(): boolean {
    if (isFresh(context, key, options)) return false;
    if (isMount) return !isEcho(context, source) || (data === undefined && !error);
    if (!error) return true;
    // A hook that only changes its `ttl` leaves the next attempt after a failure to the poll.
    return !reader && !isRetryEcho(context, source);
  }
  if (force || isNeeded())
    return joinFetch(context, startFetch(context, key, source.loads), options);
  return Promise.resolve(error ? { error } : dataOf(context, key, options));
}

function isFresh(context: LoadContext, key: string, { include }: Load): boolean {
  const { data, error, loading } = rowOf(context, key);
  if (data === undefined || error || loading !== undefined) return false;
  const state = stateOf(context);
  const entry = entryOf(context, key)!;
  // The clock was set back, and the sweeper has yet to notice.
  if (context.sources.get(key)!.endedAt > nowOf(context) + SKEW) return false;
  const now = Math.max(nowOf(context), state.usage?.now ?? 0);
  return !isStale(context.definition, state, entry, now, planOf(context.definition, include));
}
