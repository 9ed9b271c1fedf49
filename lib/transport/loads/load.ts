import { isEqual } from '../../common/equality';
import type { Outcome } from '../../common/outcome';
import type { Load } from '../../features/requests/loadAction';
import { SKEW } from '../../freshness/deadlines';
import { isStale } from '../../freshness/isStale';
import { planOf } from '../../kernel/read/view';
import { checkLoad } from './checkLoad';
import {
  dataOf,
  entryOf,
  nowOf,
  pageLoaderOf,
  rowOf,
  stateOf,
  tell,
  type LoadContext,
  type Source,
} from './context';
import { joinFetch, startFetch, wasAborted } from './fetch';
import { applyTtl } from './lifetime';
import { addReader, isMountLoop, isRetryLoop } from './readers';

/** Fetches a result, unless it is fresh or on its way. */
export function load(context: LoadContext, options: Load): Promise<Outcome> {
  const key = checkLoad(context.definition, options);
  const { mount, force, ttl, signal } = options;
  if (signal?.aborted) return Promise.resolve(wasAborted());
  // After a reload, `more` may be the first to say how the result is fetched.
  if (options.more && !context.sources.has(key)) remember(context, key, options);
  if (options.append || options.more) {
    const steps = { entryOf, dataOf, tell, remember, startFetch, joinFetch };
    return pageLoaderOf(context)!.appendPage(steps, context, key, options);
  }

  const source = remember(context, key, options);
  const isMounting = !!mount && addReader(context, key, mount, ttl);
  if (!mount && ttl !== undefined) applyTtl(context, key);

  const running = context.newest.get(key);
  if (running && !force) return joinFetch(context, running, options);

  const { data, error } = rowOf(context, key);
  function isNeeded(): boolean {
    if (isFresh(context, key, options)) return false;
    if (isMounting) return !isMountLoop(context, source) || (data === undefined && !error);
    if (!error) return true;
    // A hook that only changes its `ttl` leaves the next attempt after a failure to the poll.
    return !mount && !isRetryLoop(context, source);
  }
  if (force || isNeeded()) return joinFetch(context, startFetch(context, key, options), options);
  return Promise.resolve(error ? { error } : dataOf(context, key, options));
}

/** Remembers `load` as the way to fetch its result. The same request keeps its further pages. */
function remember(context: LoadContext, key: string, load: Load): Source {
  const source = context.sources.get(key) ?? { load, further: [], endedAt: -Infinity, remounts: 0 };
  if (load.force || !isEqual(source.load.request, load.request)) source.further = [];
  source.load = load;
  // Loads that share a request are readers at the same time, so the shorter lifetime stays.
  const shared = context.newest.has(key) && !load.force ? source.ttl : undefined;
  if (!load.mount)
    source.ttl = shared === undefined ? load.ttl : Math.min(shared, load.ttl ?? shared);
  context.sources.set(key, source);
  return source;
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
