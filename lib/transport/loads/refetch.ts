import { EARLIEST, entityDeadline, reach, resultDeadline, timeOf } from '../../freshness/deadlines';
import { isStale } from '../../freshness/isStale';
import type { Definition } from '../../kernel/definition/definition';
import { WHOLE, type ViewPlan } from '../../kernel/read/view';
import { isResultKey } from '../../kernel/records/keys';
import type { CacheState, Entry, ResultRow } from '../../kernel/records/state';
import { lookup } from '../../kernel/records/table';
import { plansOf, reachShown } from '../../ttl/use/shown';

/** Whether a result is stale enough to be fetched again without being asked for. */
function isDue(
  definition: Definition,
  state: CacheState,
  entry: Entry,
  plans: ViewPlan[],
): boolean {
  const { data, error } = entry.row as ResultRow;
  const now = timeOf(state);
  const isStaleAs = (plan: ViewPlan) => isStale(definition, state, entry, now, plan);
  if (!error && (data === undefined || !plans.some(isStaleAs))) return false;

  // A failed attempt waits as long as a good answer would last, so failures cannot loop.
  const attempt = (error && entry.fieldStamps?.error) || entry.stamp;
  const deadline = resultDeadline(definition, state, entry, attempt);
  // Nor can a lifetime of zero.
  return deadline <= now && deadline !== attempt.at;
}

/**
 * The keys, of those `loaded`, to fetch again: the results that are in use, and for each stale
 * entity that is shown by itself, the newest result that reaches it.
 */
export function dueInUse(
  definition: Definition,
  state: CacheState,
  loaded: ReadonlyMap<string, unknown>,
): string[] {
  const held = state.usage?.held ?? [];
  const entriesOf = (keys: string[]) =>
    keys.flatMap((key) => (loaded.has(key) && lookup(state.records, key)) || []);
  const due = entriesOf(held).filter((entry) =>
    isDue(definition, state, entry, plansOf(definition, state, entry.key)),
  );

  const canAge = definition.lifetimes.length > 0 || state.lastMark >= 0;
  const shown = canAge && loaded.size > 0 ? held.filter((key) => !isResultKey(key)) : [];
  const stale = new Set(
    reachShown(definition, state, shown)
      .filter((entry) => entityDeadline(definition, state, entry, EARLIEST) <= timeOf(state))
      .map(({ key }) => key),
  );
  const covers = ({ key }: Entry) =>
    stale.size > 0 &&
    reach(definition, state, [key]).filter((it) => stale.delete(it.key)).length > 0;

  if (stale.size > 0) {
    due.forEach(covers);
    const newestFirst = entriesOf([...loaded.keys()]).sort((a, b) => b.stamp.order - a.stamp.order);
    due.push(
      ...newestFirst.filter((entry) => covers(entry) && isDue(definition, state, entry, [WHOLE])),
    );
  }
  return due.map(({ key }) => key);
}
