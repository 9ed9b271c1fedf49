import type { UnknownAction } from 'redux';
import { isEqual } from '../../common/equality';
import { getOwn } from '../../common/json';
import { INITIAL, lookup, type CacheState } from '../../plugin';
import {
  asRequest,
  keysToCheck,
  patchesIn,
  upsertedBy,
  type ApiContext,
  type QueryEntry,
  type Step,
} from '../api/context';
import { track, trackingOf } from '../api/tracking';
import { deletionsOf } from './writeEdits';
import { forgetEntries, writeEntry, type Source } from './writeEntry';

/** The data that an action brings for an entry. Its order is unknown if it predates a reset. */
interface Answer {
  data: unknown;
  order: number | undefined;
  isPage?: boolean;
}

function answersIn(context: ApiContext, state: CacheState, action: UnknownAction) {
  const answers = new Map<string, Answer>();
  const { payload: data, meta } = asRequest(context.path, action) ?? {};
  if (meta?.requestStatus === 'fulfilled' && meta.arg.queryCacheKey !== undefined) {
    const order = lookup(trackingOf(context, state).requests, meta.requestId)?.order;
    answers.set(meta.arg.queryCacheKey, { data, order, isPage: !!meta.arg.direction });
  }
  for (const { queryDescription, value } of upsertedBy(context.path, action)) {
    answers.set(queryDescription.queryCacheKey, { data: value, order: state.tick });
  }
  return answers;
}

/** Takes into the cache what RTK Query's reducer has done to its entries. */
export function followQueries(
  context: ApiContext,
  before: CacheState,
  step: Step,
): { state: CacheState; rewritten: string[] } {
  const { action, shown, queries } = step;
  const { entries, heardAt } = trackingOf(context, before);
  const answers = answersIn(context, before, action);
  const suspects = keysToCheck(context.path, step);
  const rewritten = suspects.filter((key) => {
    const { endpointName = '', data } = queries[key] ?? {};
    return (data !== shown[key]?.data || answers.has(key)) && getOwn(context.shapes, endpointName);
  });
  const gone = suspects.filter((key) => !queries[key]);
  let state = forgetEntries(context, before, gone);

  function sourceOf(key: string, entry: QueryEntry): Source | 'unknown' | undefined {
    const answer = answers.get(key);
    if (answer) {
      const { data, order, isPage } = answer;
      // Otherwise RTK Query ignored the answer, or gave it to the endpoint's `merge`.
      const isTaken = isEqual(entry.data, data);
      if (!isTaken && entry.data === shown[key]?.data) return undefined;
      if (order === undefined) return 'unknown';
      return { kind: !isTaken ? 'edit' : isPage ? 'page' : 'answer', order };
    }
    const patched = patchesIn(context.path, action);
    if (patched && shown[key]) {
      const deleted = deletionsOf(patched.patches, entry.data);
      return lookup(entries, key) && { kind: 'edit', order: state.tick, deleted };
    }
    // Data that was here before has come back, as it does when a history replays.
    if (shown[key] && entry.fulfilledTimeStamp === shown[key].fulfilledTimeStamp) return undefined;

    // Rehydrated. Only its time can tell whether it is newer than what this store has heard.
    const began = startOf(entry);
    const latest = trackingOf(context, state).heardAt ?? 0;
    state = track(context, state, { heardAt: Math.max(latest, began) });
    return { kind: 'answer', order: began > (heardAt ?? Infinity) ? state.tick : INITIAL };
  }

  for (const key of rewritten.sort((a, b) => startOf(queries[a]!) - startOf(queries[b]!))) {
    const entry = queries[key]!;
    const source = entry.data === undefined ? 'unknown' : sourceOf(key, entry);
    if (source === 'unknown') state = forgetEntries(context, state, [key]);
    else if (source) state = writeEntry(context, state, [key, entry], source);
  }
  return { state, rewritten };
}

const startOf = (entry: QueryEntry) => entry.startedTimeStamp ?? 0;
