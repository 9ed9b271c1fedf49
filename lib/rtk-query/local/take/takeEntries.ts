import {
  drop,
  INITIAL,
  isFor,
  itemsOf,
  lookup,
  nextOrder,
  put,
  isReset,
  type CacheState,
  type Change,
} from '../../../plugin';
import { asRequest, attempt, keysToCheck, patchesIn, type Step } from '../../api/context';
import { changeEntries, changeRequest, trackingOf } from '../../api/tracking';
import { setLoading } from '../../requests/requests';
import { endpointFor, type LocalContext } from '../endpoints';
import { hasGuesses, timeOf } from '../entry';
import { entriesOf, type Local } from '../patches';
import { noteEntry, type Readers } from '../readers';
import { provideTag } from '../refetch';
import type { Taken } from './subject';
import { takeEntry } from './takeEntry';

/** By cache key, the entries that a step has changed. Undefined for one that is now RTK Query's alone. */
export type Changed = Map<string, Taken | undefined>;

/** Takes into the cache what has happened to the entries. */
export function takeEntries(context: LocalContext, readers: Readers, own: CacheState, step: Step) {
  const { action, shown, queries } = step;
  const wasReset = isReset(action) && isFor(context.definition, action);
  const changed: Changed = new Map();
  const changes: Change<Local>[] = [];
  const startOf = (key: string) => queries[key]?.startedTimeStamp ?? 0;
  let state = noteStart(context, own, step);
  const now = nextOrder(state);

  for (const key of suspectsIn(context, readers, step).sort((a, b) => startOf(a) - startOf(b))) {
    const entry = queries[key];
    const endpoint = endpointFor(context, entry);
    const known = lookup(entriesOf(context, own), key);
    if (!entry || !endpoint) {
      if (known) changes.push(drop(key));
      noteEntry(context, readers, key);
      continue;
    }
    const subject = { context, endpoint, key, entry, old: shown[key], known };
    const take = () => takeEntry(subject, state, action, now);
    const outcome = wasReset ? 'alone' : (attempt(endpoint.name, take) ?? 'alone');
    if (outcome === 'same') {
      noteEntry(context, readers, key, entry, known);
      continue;
    }
    const taken = outcome === 'alone' ? undefined : outcome;
    const tracked = taken?.tracked ?? { key, result: null, order: INITIAL, patches: [] };
    state = taken?.state ?? state;
    changed.set(key, taken);
    changes.push(put({ ...tracked, time: timeOf(entry) }));
    noteEntry(context, readers, key, entry, taken?.tracked, taken);
  }
  return { state: changeEntries(context, state, changes), changed };
}

function suspectsIn(context: LocalContext, readers: Readers, step: Step): string[] {
  const { action, before, shown, queries } = step;
  const entries = entriesOf(context, before);
  const isCurrent = readers.queries === shown && readers.entries === entries;
  readers.queries = undefined;
  // The state is a store's first, or a jump in time or an outer reducer has replaced it.
  if (!isCurrent || isReset(action)) {
    const tracked = itemsOf(entries).map(({ key }) => key);
    return [...new Set([...Object.keys(queries), ...readers.byEntry.keys(), ...tracked])];
  }
  // An undo that is made here has left RTK Query's entry as it was.
  const patched = patchesIn(context.path, action)?.queryCacheKey;
  if (patched !== undefined && shown === queries) return [patched];
  return keysToCheck(context.path, step).filter((key) => queries[key] !== shown[key]);
}

/** Notes of a query that begins what its answer will need to know. */
function noteStart(context: LocalContext, state: CacheState, { action, shown }: Step): CacheState {
  const { meta } = asRequest(context.path, action) ?? {};
  if (meta?.requestStatus !== 'pending') return state;
  const { endpointName, originalArgs, direction, queryCacheKey } = meta.arg;
  const begun = lookup(trackingOf(context, state).requests, meta.requestId);
  const { list } = context.endpoints.get(endpointName) ?? {};
  const isOverGuesses = direction && hasGuesses(shown[queryCacheKey!]);
  if (!begun || !(list || isOverGuesses)) return state;

  // The endpoint may have been injected or enhanced since the store was made.
  if (list) provideTag(context.api, endpointName);
  const known = direction && lookup(entriesOf(context, state), queryCacheKey!)?.result;
  const result = list && (known || attempt(endpointName, () => list.resultFor(originalArgs)));
  const request = {
    ...begun,
    ...(result && { result }),
    ...(isOverGuesses && { hasGuesses: true }),
  };
  return setLoading(context, changeRequest(context, state, put(request)), request, true);
}
