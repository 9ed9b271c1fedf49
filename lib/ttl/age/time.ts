import { SKEW } from '../../freshness/deadlines';
import type { Definition } from '../../kernel/definition/definition';
import type { ReducerContext } from '../../kernel/draft/context';
import { visit, type Draft } from '../../kernel/draft/draft';
import { EVERYTHING } from '../../kernel/records/keys';
import { stampsOf } from '../../kernel/records/stamps';
import type { CacheState, Stamp } from '../../kernel/records/state';
import { itemsOf } from '../../kernel/records/table';
import { renewLeases } from '../leases/leases';
import { sweepIndexAt, nextDeadline } from './sweepIndex';
import { tidy } from './tidy';

/** Moves the state's time only past a deadline, so that an idle sweep changes nothing. */
export function advanceTime(definition: Definition, state: CacheState, now: number): number {
  const known = state.usage!.now;
  return now < known || nextDeadline(sweepIndexAt(definition, state), known) <= now ? now : known;
}

/** Gives `now` to the writes that carried no time. */
export function startAgeing(context: ReducerContext, state: CacheState, now: number): CacheState {
  const { untimed } = sweepIndexAt(context.definition, state);
  if (untimed.size === 0) return state;
  return tidy(context, state, now, (draft) => redate(draft, untimed, (at) => at === null));
}

/** Whether the state holds a time that is yet to come. */
export function isAhead(definition: Definition, state: CacheState, now: number): boolean {
  const index = sweepIndexAt(definition, state);
  if (index.latest > now + SKEW) {
    const stamps = itemsOf(state.records).flatMap(stampsOf);
    index.latest = stamps.reduce((latest, { at }) => Math.max(latest, at ?? latest), -Infinity);
  }
  return Math.max(index.latest, state.usage!.now) > now + SKEW;
}

/** After the clock was set back nothing has a known age, so all is stale, and dated `now` at most. */
export function rewind(context: ReducerContext, before: CacheState, now: number): CacheState {
  const isLater = (time: number | null) => time !== null && time > now;
  const keys = itemsOf(before.records)
    .filter((entry) => stampsOf(entry).some(({ at }) => isLater(at)))
    .map(({ key }) => key);
  const state = tidy(context, before, now, (draft) => {
    redate(draft, keys, isLater);
    draft.marked.add(EVERYTHING);
  });
  const ahead = itemsOf(state.leases!).flatMap(({ key, since }) => (isLater(since) ? key : []));
  return { ...renewLeases(state, ahead, now), usage: { ...state.usage!, now } };
}

/** Gives the draft's time to those stamps of some records that are `wrong`. */
function redate(draft: Draft, keys: Iterable<string>, isWrong: (at: Stamp['at']) => boolean): void {
  // The records of one answer go on sharing one stamp.
  const dated = new Map<Stamp, Stamp>();
  function date(stamp: Stamp): Stamp {
    if (!isWrong(stamp.at)) return stamp;
    if (!dated.has(stamp)) dated.set(stamp, { ...stamp, at: draft.stamp.at });
    return dated.get(stamp)!;
  }
  for (const key of keys) {
    const target = visit(draft, key);
    const { stamp, fieldStamps } = target.item!;
    target.item = { ...target.item!, stamp: date(stamp) };
    if (!fieldStamps) continue;
    const stamps = Object.entries(fieldStamps).map(([field, held]) => [field, date(held)]);
    target.item.fieldStamps = Object.fromEntries(stamps);
  }
}
