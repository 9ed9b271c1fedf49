import type { UnknownAction } from 'redux';
import { INITIAL, lookup, transactionOf, type CacheState } from '../../../plugin';
import { asRequest, patchesIn, upsertedBy } from '../../api/context';
import { hasPages } from '../../api/data';
import { endpointOf, isUpserting } from '../../api/definitions';
import { trackingOf } from '../../api/tracking';
import { timeOf, versionsOf } from '../entry';
import { takeAnswer, takeMerge, takePage } from './answers';
import { takePatch, takeSaved, takeUpsert } from './changes';
import type { Subject, Taken } from './subject';

/** Works out where an entry's data has come from. One that is left `alone` does not follow the cache. */
export function takeEntry(
  subject: Subject,
  state: CacheState,
  action: UnknownAction,
  now: number,
): Taken | 'same' | 'alone' {
  const { context, endpoint, key, entry, old, known } = subject;
  const { path, api } = context;
  const request = asRequest(path, action);
  const isAnswer =
    request?.meta.requestStatus === 'fulfilled' && request.meta.arg.queryCacheKey === key;
  const isFollowed = !!known?.result && old?.data !== undefined;
  const { merge } = endpointOf(api, entry.endpointName);
  const isMerged = !!merge && old?.data !== undefined;

  // Its pages or additions lie inside an entity, whose copies would then contradict each other.
  if (!endpoint.hasRows && (hasPages(entry.data) || merge)) return 'alone';

  const isUpsert = isAnswer
    ? isUpserting(request.meta.arg)
    : upsertedBy(path, action).some((it) => it.queryDescription.queryCacheKey === key);
  if (isUpsert)
    return isFollowed && isMerged ? takePatch(subject, state) : takeUpsert(subject, state);

  const { requestId, seq = Infinity, arg } = request?.meta ?? {};
  if (isAnswer && entry.requestId === requestId && seq > (entry.ignoreDataUpToSeq ?? -1)) {
    // A request is unknown if it began before a reset of the cache.
    const sent = lookup(trackingOf(context, state).requests, requestId!);
    const direction = hasPages(old?.data) && old.data.pages.length > 0 && arg!.direction;
    if (!sent || (!isFollowed && (direction || isMerged))) return 'alone';
    if (isMerged) return takeMerge(subject, state, sent, request.payload);
    return direction ? takePage(subject, state, sent, direction) : takeAnswer(subject, state, sent);
  }

  const isKnown = known?.order !== undefined && (isAnswer || known.time === timeOf(entry));
  if (isKnown && !known.result) return 'alone';
  if (!isKnown || !isFollowed) return takeSaved(subject, state, now);
  // A history that replays the api's actions gives the entry as it was before the cache changed it.
  if (isAnswer || transactionOf(action)) return { state, tracked: known, ...versionsOf(old) };
  if (entry.strata !== old.strata) return takeSaved(subject, state, now);

  const patched = patchesIn(path, action);
  if (patched?.queryCacheKey === key) return takePatch(subject, state, action);
  if (entry.data === old.data) return 'same';
  // One saved state may be given to a store more than once.
  return known.order === INITIAL ? takeSaved(subject, state, now) : takePatch(subject, state);
}
