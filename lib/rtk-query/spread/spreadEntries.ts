import { isEqual } from '../../common/equality';
import { diff, isFor, isResultKey, isReset, warnOnce, type CacheState } from '../../plugin';
import {
  asRequest,
  attempt,
  patchesIn,
  type ApiContext,
  type Entries,
  type Step,
} from '../api/context';
import { NO_TRACKING, track, trackingOf } from '../api/tracking';
import { answerIn } from '../requests/mutations';
import { learn, nestingsOf } from './nesting';
import { followQueries } from './queries';
import { createShowEntries } from './showEntries';

/** Without `edits: 'local'`, an entry is a reading of the cache, and the app's patches are written to that. */
export function spreadEntries(context: ApiContext): Entries {
  const showEntries = createShowEntries(context);
  const watchPatches =
    process.env.NODE_ENV !== 'production' ? createPatchWatch(context) : undefined;

  return {
    take(own, step) {
      const { action, before, shown, queries } = step;
      // A store may start with entries, from a server or from storage.
      const known = trackingOf(context, before) === NO_TRACKING ? {} : shown;
      const { state, rewritten } = followQueries(context, own, { ...step, shown: known });
      watchPatches?.(own, state, step);

      function show(state: CacheState) {
        // After a reset the entries are RTK Query's alone, and nothing would take a guess out.
        const wasReset = before && isFor(context.definition, action) && isReset(action);
        const after = wasReset ? { ...before, guessed: [] } : state;
        if (after === before && rewritten.length === 0) return { state, queries };
        return { state, queries: showEntries({ before, after, shown, queries, rewritten }) };
      }
      return { state: learnFromMutation(context, state, step), show };
    },
  };
}

function learnFromMutation(context: ApiContext, state: CacheState, { action }: Step): CacheState {
  const request = asRequest(context.path, action);
  const answer =
    request?.meta.arg.queryCacheKey === undefined && request && answerIn(context, request);
  if (!answer) return state;
  const known = nestingsOf(context, state).habits;
  const slot = context.definition.slotOf(answer.shape);
  const learnt = attempt(request.meta.arg.endpointName, () =>
    learn(slot, answer.data, null, known),
  );
  return learnt && learnt.habits !== known
    ? track(context, state, { habits: learnt.habits })
    : state;
}

/** A recipe that patches one entity in two entries has the second patch build on the first. */
function createPatchWatch({ definition, path }: ApiContext) {
  let last: { cacheKey: string; fields: string[] } | undefined;

  return (before: CacheState, after: CacheState, { action }: Step): void => {
    const cacheKey = patchesIn(path, action)?.queryCacheKey;
    if (asRequest(path, action)) last = undefined;
    if (cacheKey === undefined) return;
    const fields: string[] = [];
    diff(before.records, after.records, (key, old, entry) => {
      if (isResultKey(key) || !old?.row) return;
      for (const field in entry?.row)
        if (!isEqual(old.row[field], entry.row[field])) fields.push(`${field} of ${key}`);
    });
    const twice = last?.cacheKey !== cacheKey && fields.find((it) => last?.fields.includes(it));
    if (twice) {
      const message =
        `two patches in a row changed ${twice}, in ${last!.cacheKey} and ${cacheKey}. The first had already ` +
        `spread to both, so a change may count twice. Give withRtkQuery the option edits: 'local'.`;
      warnOnce(definition, 'patched-twice', path, message);
    }
    last = { cacheKey, fields };
  };
}
