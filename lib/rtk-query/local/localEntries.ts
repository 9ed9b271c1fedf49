import { setOwn } from '../../common/json';
import {
  diff,
  drop,
  INITIAL,
  isFor,
  itemsOf,
  lookup,
  nextOrder,
  put,
  RESET,
  SWEEP,
  type CacheState,
  type Change,
  type Table,
} from '../../plugin';
import {
  asRequest,
  attempt,
  keysToCheck,
  patchesIn,
  type ApiContext,
  type Entries,
  type Queries,
  type Step,
} from '../api/context';
import { forEachEntity } from '../api/data';
import { changeEntries, changeRequest, trackingOf, type Request } from '../api/tracking';
import { setLoading } from '../requests/requests';
import type { Endpoints } from './endpoints';
import { hasGuesses, versionsOf, withData, type LocalEntry } from './entry';
import { showAnswered } from './pageParams';
import { undoneBy, type Local } from './patches';
import { createReaders, noteRead, readersOf, type Readers } from './readers';
import { provideTag } from './refetch';
import { showEntry } from './show';
import { storeCopies } from './store';
import { takeEntry, timeOf, type Taken } from './take';

/** With `edits: 'local'`, an entry keeps its own data, and the cache only brings that up to date. */
export function localEntries(context: ApiContext, endpoints: Endpoints): Entries {
  const { definition, path, api } = context;
  const memos = new WeakMap<object, Readers>();
  const entriesOf = (state?: CacheState) => trackingOf(context, state).entries as Table<Local>;
  const endpointFor = (entry?: LocalEntry) =>
    entry?.data === undefined ? undefined : endpoints.get(entry.endpointName);

  function begin(state: CacheState, { action, shown }: Step): CacheState {
    const { meta } = asRequest(path, action) ?? {};
    const begun =
      meta?.requestStatus === 'pending' &&
      lookup(trackingOf(context, state).requests, meta.requestId);
    if (!begun || meta.arg.queryCacheKey === undefined) return state;
    const { endpointName, originalArgs, direction, queryCacheKey } = meta.arg;
    const { list } = endpoints.get(endpointName) ?? {};
    provideTag(api, endpointName, list);
    const result = list && attempt(endpointName, () => list.resultFor(originalArgs));
    const isOverGuesses = direction && hasGuesses(shown[queryCacheKey]);
    if (!result && !isOverGuesses) return state;
    const request: Request = {
      ...begun,
      ...(result && { result }),
      ...(isOverGuesses && { hasGuesses: true }),
    };
    return setLoading(context, changeRequest(context, state, put(request)), request, true);
  }

  function note(
    readers: Readers,
    key: string,
    entry: LocalEntry | undefined,
    tracked?: Local,
    data?: unknown,
  ) {
    const endpoint = endpointFor(entry);
    const result = endpoint && tracked?.result;
    noteRead(
      readers,
      key,
      result ? { slot: definition.slotOf(endpoint.shapeOf(data)), data, result } : undefined,
    );
    readers.guessed[hasGuesses(entry) ? 'add' : 'delete'](key);
    if (entry) showAnswered(api, entry.endpointName, entry.data, versionsOf(entry).answered);
  }

  function take(own: CacheState, step: Step) {
    const { action, shown, queries } = step;
    let readers = memos.get(own.origin);
    if (!readers) memos.set(own.origin, (readers = createReaders()));
    const isCurrent = readers.queries === shown && readers.entries === entriesOf(step.before);
    const all = () => [
      ...Object.keys(queries),
      ...readers.byEntry.keys(),
      ...itemsOf(entriesOf(own)).map(({ key }) => key),
    ];
    const patched = patchesIn(path, action)?.queryCacheKey;
    const keys = new Set(
      isCurrent
        ? patched && queries[patched] && shown === queries
          ? [patched]
          : keysToCheck(path, step)
        : all(),
    );
    readers.queries = undefined;

    const wasReset = action.type === RESET && isFor(definition, action);
    const order = nextOrder(own);
    const taken = new Map<string, Taken | null>();
    const changes: Change<Local>[] = [];
    let state = begin(own, step);
    for (const key of [...keys].sort((a, b) => startOf(queries[a]) - startOf(queries[b]))) {
      const [entry, old]: (LocalEntry | undefined)[] = [queries[key], shown[key]];
      if (isCurrent && entry === old && key !== patched) continue;
      const endpoint = endpointFor(entry);
      const known = lookup(entriesOf(own), key);
      if (!entry || !endpoint) {
        if (known) changes.push(drop(key));
        note(readers, key, entry);
        continue;
      }
      const subject = { context, endpoint, key, entry, old, known };
      const outcome = wasReset
        ? null
        : attempt(endpoint.name, () => {
            const it = takeEntry(subject, state, step, order);
            if (it !== null)
              note(readers, key, entry, it?.tracked ?? known, (it ?? versionsOf(entry)).confirmed);
            return it === undefined ? 'same' : it;
          });
      if (outcome === 'same') continue;
      taken.set(key, outcome ?? null);
      if (!outcome) note(readers, key, undefined);
      state = outcome?.state ?? state;
      const tracked = outcome?.tracked ?? { key, result: null, order: INITIAL, patches: [] };
      changes.push(put({ ...tracked, time: timeOf(entry) }));
    }
    return {
      state: changeEntries(context, state, changes),
      show: (after: CacheState) => show(readers, after, step, taken),
    };
  }

  /** A guess may be about a row that the app has put into an entry, and another api's reset may take one away. */
  function fillGaps(readers: Readers, before: CacheState, state: CacheState, { action }: Step) {
    const wanted = new Set(
      state.pending.length > before.pending.length ? state.pending.at(-1)!.reads : [],
    );
    if (state.entities < before.entities && action.type !== SWEEP)
      diff(before.records, state.records, (key, _, entry) => entry || wanted.add(key));
    const missing = new Set([...wanted].filter((key) => !lookup(state.records, key)));
    const holders = new Set([...missing].flatMap((key) => [...readersOf(readers, key)]));
    return [...holders].reduce((filled, holder) => {
      const { slot, data } = readers.byEntry.get(holder)!;
      return (
        attempt(holder, () =>
          storeCopies(context, filled, INITIAL, (visit) =>
            forEachEntity(slot, data, (key, ...rest) => missing.has(key) && visit(key, ...rest)),
          ),
        ) ?? filled
      );
    }, state);
  }

  /** By entry, the confirmed entities that it should look at. */
  function dueIn(
    readers: Readers,
    before: CacheState,
    state: CacheState,
    taken: Map<string, Taken | null>,
  ) {
    const due = new Map(Array.from(taken.keys(), (key) => [key, new Set<string>()]));
    const keysOf = (key: string) => due.get(key) ?? due.set(key, new Set()).get(key)!;
    const wake = (key: string) => {
      for (const reader of readersOf(readers, key)) keysOf(reader);
    };
    diff(before.records, state.records, (key) => {
      for (const reader of readersOf(readers, key))
        if (taken.get(reader)?.result !== 'answer') keysOf(reader).add(key);
    });
    diff(before.guessed, state.guessed, wake);
    diff(before.listed ?? [], state.listed ?? [], wake);
    if (before.records !== state.records || before.guessed !== state.guessed)
      readers.guessed.forEach(keysOf);
    diff(entriesOf(before), entriesOf(state), (key, old, tracked) => {
      for (const patch of tracked?.patches ?? [])
        if (!old?.patches?.includes(patch)) for (const freed in patch.freed) keysOf(key).add(freed);
    });
    if (before.lastMark !== state.lastMark)
      for (const [key, { result }] of readers.byEntry)
        if (result.startsWith(`${path}/lists/`)) keysOf(key);
    return due;
  }

  function show(readers: Readers, after: CacheState, step: Step, taken: Map<string, Taken | null>) {
    const { shown, before = after } = step;
    let { queries } = step;
    let state = after;
    if (after !== before || taken.size > 0) {
      state = fillGaps(readers, before, after, step);
      const due = dueIn(readers, before, state, taken);
      const guessed = new Set(due.size > 0 ? itemsOf(state.guessed).map(({ key }) => key) : []);
      const scene = { context, readers, before, state, shown, queries, guessed };
      const changes: Change<Local>[] = [];
      for (const [key, changed] of due) {
        const entry: LocalEntry | undefined = step.queries[key];
        const [endpoint, tracked] = [endpointFor(entry), lookup(entriesOf(state), key)];
        if (!entry || !endpoint || !tracked) continue;
        const outcome = tracked.result
          ? attempt(endpoint.name, () =>
              showEntry(scene, endpoint, tracked, changed, taken.get(key) ?? undefined),
            )
          : undefined;
        const next = outcome?.entry ?? alone(entry, shown[key]);
        if (outcome && outcome.tracked !== tracked) changes.push(put(outcome.tracked));
        attempt(endpoint.name, () => note(readers, key, next, tracked, versionsOf(next).confirmed));
        if (next === entry) continue;
        if (queries === step.queries) queries = { ...queries };
        setOwn<unknown>(queries, key, next);
      }
      state = changeEntries(context, state, changes);
    }
    Object.assign(readers, { queries, entries: entriesOf(state) });
    return { state, queries };
  }

  return {
    take,
    prepare(before, action) {
      const patched = patchesIn(path, action);
      const tracked = patched && lookup(entriesOf(before), patched.queryCacheKey);
      if (!tracked?.patches?.some(({ undo }) => undo?.isShifted)) return action;
      const undone = attempt(tracked.key, () => undoneBy(before, tracked, patched!.patches));
      // RTK Query would change the wrong row, or throw for lack of one.
      return undone?.undo!.isShifted ? { ...action, payload: { ...patched, patches: [] } } : action;
    },
  };
}

const startOf = (entry: Queries[string]) => entry?.startedTimeStamp ?? 0;

/** An entry that no longer follows the cache, where nothing would take a guess out. */
function alone(entry: LocalEntry, old: LocalEntry | undefined): LocalEntry {
  const versions = entry.data === old?.data ? versionsOf(entry) : { confirmed: entry.data };
  return withData(entry, versions.confirmed, versions);
}
