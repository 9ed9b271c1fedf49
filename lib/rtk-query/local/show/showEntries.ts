import { diff, itemsOf, lookup, put, type CacheState, type Change } from '../../../plugin';
import { attempt, withEntries, type Step } from '../../api/context';
import { changeEntries } from '../../api/tracking';
import { endpointFor, type LocalContext } from '../endpoints';
import { versionsOf, withData, type LocalEntry } from '../entry';
import { entriesOf, type Local } from '../patches';
import { noteEntry, readersOf, type Readers } from '../readers';
import type { Changed } from '../take/takeEntries';
import { showEntry, type Scene } from './showEntry';

/** Puts the cache's data into the entries that a step has affected. */
export function showEntries(
  context: LocalContext,
  readers: Readers,
  state: CacheState,
  step: Step,
  changed: Changed,
) {
  const { shown, queries, before = state } = step;
  if (state === before && changed.size === 0) return { state, queries };

  const guessed = new Set(itemsOf(state.guessed).map(({ key }) => key));
  const scene = { context, readers, before, state, shown, queries, guessed };
  const changes: Change<Local>[] = [];
  const entries: [string, LocalEntry][] = [];
  for (const [key, keys] of dueIn(scene, changed)) {
    const entry: LocalEntry | undefined = queries[key];
    const endpoint = endpointFor(context, entry);
    const tracked = lookup(entriesOf(context, state), key);
    if (!entry || !endpoint || !tracked) continue;

    const show = () => showEntry(scene, endpoint, tracked, keys, changed.get(key));
    const outcome = tracked.result ? attempt(endpoint.name, show) : undefined;
    const next = outcome?.entry ?? withoutGuesses(entry, shown[key]);
    if (outcome && outcome.tracked !== tracked) changes.push(put(outcome.tracked));
    noteEntry(context, readers, key, next, tracked);
    if (next !== entry) entries.push([key, next]);
  }
  return { state: changeEntries(context, state, changes), queries: withEntries(queries, entries) };
}

/** The entries to look at, each with the confirmed entities that have changed for it. */
function dueIn({ context, readers, before, state }: Scene, changed: Changed) {
  const due = new Map<string, Set<string>>();
  const keysOf = (key: string) => due.get(key) ?? due.set(key, new Set()).get(key)!;
  const wake = (key: string) => [...readersOf(readers, key)].forEach(keysOf);

  for (const key of changed.keys()) keysOf(key);
  diff(before.records, state.records, (key) => {
    for (const reader of readersOf(readers, key))
      if (changed.get(reader)?.result !== 'answer') keysOf(reader).add(key);
  });
  diff(before.guessed, state.guessed, wake);
  diff(before.listed ?? [], state.listed ?? [], wake);
  // Only its confirmed data says what an entry reads.
  if (before.records !== state.records || before.guessed !== state.guessed)
    readers.guessed.forEach(keysOf);

  diff(entriesOf(context, before), entriesOf(context, state), (key, old, tracked) => {
    for (const patch of tracked?.patches ?? [])
      if (!old?.patches?.includes(patch)) for (const it in patch.answered) keysOf(key).add(it);
  });
  if (before.lastMark !== state.lastMark)
    for (const [key, { endpoint }] of readers.byEntry) if (endpoint.list) keysOf(key);
  return due;
}

/** For an entry that no longer follows the cache, where nothing would take a guess out. */
function withoutGuesses(entry: LocalEntry, old: LocalEntry | undefined): LocalEntry {
  const versions = entry.data === old?.data ? versionsOf(entry) : { confirmed: entry.data };
  return withData(entry, versions.confirmed, versions);
}
