import { EVERYTHING } from '../../entities/records/keys';
import type { CacheState, Stamp } from '../../entities/records/state';
import { lookup } from '../../entities/records/table';
import type { ClientContext } from '../context';
import { printOperation } from '../document/printOperation';
import { isMarked } from '../read/ages';
import { confirmed, isShort } from '../read/reading';
import { readPlan } from '../read/readPlan';
import type { QueryRow } from '../write/actions';
import { findNeeds } from './findNeeds';
import type { Flight } from './flight';
import { prune, type Pruned } from './prune';

/** Two queries can each undo what the other fetched, if the server never answers the same twice. */
const LONGEST_FEUD = 4;

/** What a query lacks: fields, or only further items of a page. */
export type Lack = 'fields' | 'items';

/** Whether a query's own result was invalidated after its last request. */
export function isInvalidated(state: CacheState, key: string): boolean {
  const entry = lookup(state.records, key);
  const failed = (entry?.row as QueryRow | undefined)?.error;
  return !!entry && isMarked(state, failed ? [key, EVERYTHING] : [key], entry.stamp.order);
}

/** Decides what a flight sends next, or says what is still lacking if asking again cannot help. */
export function planRequest(
  context: ClientContext,
  state: CacheState,
  flight: Flight,
  isInFlight: (path: string) => boolean,
): Pruned | Lack | undefined {
  const { plan, key, asked } = flight;
  const whole = () => prune(plan, { keepsConditions: !context.prune });
  const reading = readPlan(plan, confirmed(state), { now: context.now() });
  const needs = findNeeds(reading);
  const failed = (lookup(state.records, key)?.row as QueryRow | undefined)?.error;
  const isForced = flight.force || isInvalidated(state, key) || (failed && needs.whole.size === 0);
  if (!isForced && needs.whole.size === 0) return undefined;

  const lacks = reading.missing.size > 0 ? 'fields' : isShort(reading) ? 'items' : undefined;
  if (flight.depth > LONGEST_FEUD && lacks) return lacks;

  /** A request that brought no progress is not made again, bar once more for a lost race. */
  function isNew({ outgoing }: Pruned, counts = '') {
    const text = outgoing ? printOperation(outgoing).query + counts : '';
    const times = asked.get(text) ?? 0;
    asked.set(text, times + 1);
    return times < (lacks === 'items' ? 1 : 2);
  }

  if (!isForced && context.prune) {
    const pruned = prune(plan, { needs, isInFlight });
    if (isNew(pruned, [...needs.rests.values()].map(({ count }) => count).join())) return pruned;
    if (lacks !== 'fields') return lacks;
  }
  const request = whole();
  return isNew(request) ? request : lacks;
}

/** An answer can bring entities whose other fields were pruned, or be invalidated on its way. */
export function needsMore(state: CacheState, flight: Flight, since: Stamp): boolean {
  const reading = readPlan(flight.plan, confirmed(state), { since });
  const isOvertaken = reading.deadline === -Infinity || isInvalidated(state, flight.key);
  if (isOvertaken) flight.asked.clear();
  return isOvertaken || reading.missing.size > 0 || isShort(reading);
}
