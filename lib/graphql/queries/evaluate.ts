import { hasSameFields, isEqual } from '../../common/equality';
import { isPlainObject } from '../../common/json';
import { nameOfResult } from '../../entities/records/keys';
import { visible, type CacheState } from '../../entities/records/state';
import { isEmpty } from '../../entities/records/table';
import type { Status } from '../../selectors/resultSelector';
import { timeOf } from '../../ttl/freshness';
import { noteRead } from '../../ttl/reads';
import type { QueryResult } from '../client';
import type { ClientContext } from '../context';
import { confirmed, depend, hasSameHooks, isShort, type Reading } from '../read/reading';
import { readPlan } from '../read/readPlan';
import type { StillHolds } from '../read/stillHolds';
import type { QueryRow } from '../write/actions';
import { bind, compute, functionsOf } from './bind';
import type { Flights } from './createFlights';
import { isInvalidated } from './planRequest';
import type { Watcher } from './watcher';

export interface Evaluator {
  context: ClientContext;
  flights: Flights;
  stillHolds: StillHolds;
}

/**
 * How eager a read is. `watch` fetches only when that cannot loop, `fetch` also retries errors and
 * takes nothing stale, `force` fetches everything, and `peek` nothing.
 */
export type Demand = 'peek' | 'watch' | 'fetch' | 'force';

/** Brings a watcher's result up to date, and has what it lacks fetched. */
export function evaluate(
  evaluator: Evaluator,
  watcher: Watcher,
  state: CacheState,
  demand: Demand,
): QueryResult {
  const { context, flights } = evaluator;
  const { options, result: last } = watcher;
  const isExplicit = demand === 'fetch' || demand === 'force';
  const reading = readUntilStable(evaluator, watcher, state, isExplicit);
  const { plan, key, invalid } = watcher.binding!;
  const entry = visible(state, key);
  const row = (entry?.row ?? {}) as QueryRow;

  // The server cannot supply what only a guess lacks.
  const isLacking = (it: Reading) => it.missing.size > 0 || (!row.short && isShort(it));
  watcher.isVolatile = isLacking(reading) && !isEmpty(state.guessed);
  const lacks = isLacking(watcher.isVolatile ? readPlan(plan, confirmed(state), {}) : reading);
  watcher.hasData = !invalid && (!lacks || !!row.partial);
  const invalidated = isInvalidated(state, key);
  const isStaleAt = (now: number) => invalidated || reading.deadline <= now;

  function isWanted(): boolean {
    if (demand !== 'watch') return isExplicit && (lacks || !!row.error || isStaleAt(context.now()));
    const now = timeOf(state);
    if (invalidated || reading.due <= now) return true;
    if (!row.error) return lacks || (!last && isStaleAt(now));
    const { ttl } = plan.model.definition;
    return !flights.isOwn(row.error) || (ttl > 0 && entry!.stamp.at! + ttl <= now);
  }

  if (!invalid) {
    const force =
      demand === 'force' || (demand === 'watch' && !!options.forceFetch && !watcher.hasForced);
    if (!options.localOnly && (force || isWanted()))
      flights.start(
        { plan, key, force, transport: options.transport },
        !!entry && entry.stamp.order >= 0,
      );
    else if (!row.source && demand !== 'peek') flights.open(key, plan);
    watcher.hasForced ||= force && !!options.forceFetch;
  }
  for (const held of [key, ...reading.unlinked]) noteRead(state, held);
  if (visible(state, watcher.changesKey)) noteRead(state, watcher.changesKey);

  const isForced = flights.get(key)?.force;
  const error = invalid ?? (isForced || flights.isQueued(key) ? undefined : row.error);
  let status: Status = reading.waits || lacks ? 'idle' : 'complete';
  if (error) status = 'error';
  else if (isForced || (lacks && !options.localOnly)) status = 'loading';

  const pageInfo = findPageInfo(reading);
  const result: QueryResult = {
    data: reading.data!,
    status,
    error,
    stale: isStaleAt(timeOf(state)),
    pageInfo: last && isEqual(last.pageInfo, pageInfo) ? last.pageInfo : pageInfo,
    resultKey: nameOfResult(key),
    setVariables: watcher.setVariables,
    refetch: watcher.refetch,
  };
  watcher.state = state;
  return (watcher.result = last && hasSameFields(last, result) ? last : result);
}

/** A variable that is a function of the data can open the way to more data, and so on. */
function readUntilStable(
  { context, stillHolds }: Evaluator,
  watcher: Watcher,
  state: CacheState,
  isExact: boolean,
) {
  const { options: hooks, changesKey } = watcher;
  for (let turns = functionsOf(watcher).length; ; turns--) {
    const { plan, key } = (watcher.binding = bind(context, watcher, state));
    let { reading } = watcher;
    const isCurrent =
      reading?.plan === plan &&
      hasSameHooks(reading, hooks) &&
      stillHolds(reading, state) &&
      !(isExact && reading.isRenewed);

    if (!reading || !isCurrent) {
      const { stamp, row } = visible(state, key) ?? {};
      const since = stamp && stamp.order >= 0 ? stamp : undefined;
      const isFinal = (row as QueryRow | undefined)?.partial;
      watcher.reading = reading = readPlan(plan, state, {
        hooks,
        previous: reading,
        since,
        isFinal,
      });
      depend(reading, key);
      depend(reading, changesKey);
    }
    const computed = turns > 0 ? compute(watcher, reading) : watcher.computed;
    if (isEqual(computed, watcher.computed)) return reading;
    watcher.computed = computed;
  }
}

/** A plain list has no place of its own for these flags that would survive JSON. */
function findPageInfo({ data, pageInfo }: Reading): QueryResult['pageInfo'] {
  const found: QueryResult['pageInfo'] = {};
  function visit(value: unknown, path: string[]) {
    if (pageInfo.has(value)) found[path.join('.')] = pageInfo.get(value)!;
    if (Array.isArray(value) || isPlainObject(value))
      for (const [step, inner] of Object.entries(value)) visit(inner, [...path, step]);
  }
  if (pageInfo.size > 0) visit(data, []);
  return found;
}
