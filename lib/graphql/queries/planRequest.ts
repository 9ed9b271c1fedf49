import {
  EVERYTHING,
  isMarked,
  knownAsOf,
  lookup,
  stampOf,
  type CacheState,
  type Stamp,
} from '../../plugin';
import type { ClientContext } from '../context';
import { documentError } from '../document/operation';
import { toOperationError } from '../errors';
import { allDependencies } from '../read/dependencies';
import { confirmed, lacksNothing, shortfall, type Reading } from '../read/reading';
import { readPlan } from '../read/readPlan';
import type { Ending } from '../write/actions';
import { buildRequest, type Request } from './buildRequest';
import type { Extent, Fetch } from './fetch';
import { planParentLookup } from './planParentLookup';
import { readForFetch, readGaps } from './readForFetch';

/** Two queries can each undo what the other fetched, if the server never answers the same twice. */
const LONGEST_FEUD = 4;

/** A request is repeated in case it lost a race. Others who walk the same list can undo a page more often. */
const TRIES = 2;
const TRIES_FOR_A_PAGE = 5;

/** A server that filters after paging can give empty pages, and must not do so for ever. */
const MOST_EMPTY_PAGES = 50;

type Defeat = Pick<Ending, 'error' | 'short'>;

/** Whether a query's own result was invalidated after its last request. */
export function isInvalidated(state: CacheState, key: string): boolean {
  const entry = lookup(state.records, key);
  const failed = entry?.row?.error;
  return !!entry && isMarked(state, failed ? [key, EVERYTHING] : [key], knownAsOf(entry.stamp));
}

/** What a fetch sends next, or how it ends if asking again cannot help. Undefined if it lacks nothing. */
export function planRequest(
  context: ClientContext,
  state: CacheState,
  fetch: Fetch,
  isUnderWay: (path: string) => boolean,
): Request | Defeat | undefined {
  const { plan, key, asked } = fetch;
  const reading = readForFetch(plan, state, fetch);
  context.steps.note(reading);
  const short = shortfall(reading);
  const lacksFields = reading.missing.size > 0;
  const hasOldError = !fetch.failure && lookup(state.records, key)?.row?.error;
  const wanted = isInvalidated(state, key) ? 'anew' : fetch.extent;
  if (wanted === 'lacking' && lacksNothing(reading) && !hasOldError) return undefined;
  const defeat = fetch.depth > LONGEST_FEUD && giveUp(state, fetch);
  if (defeat) return defeat;

  function hasNews() {
    if (context.network.hasWritten && (lacksFields || short > 0)) return true;
    const { order = -1 } = lookup(state.records, key)?.stamp ?? {};
    return order >= 0 && showsNewer(reading, order);
  }

  const count = (text: string) => asked.set(text, (asked.get(text) ?? 0) + 1).get(text)!;
  function attempt(of: Reading, extent: Extent, canWait?: typeof isUnderWay) {
    fetch.isRefetch ||= extent !== 'lacking';
    const request = buildRequest(context, { plan, extent }, of, canWait);
    const isHopeless = !context.prune && !lacksFields && short > 0;
    const tries = isHopeless || fetch.failure ? 1 : request.isPart ? TRIES_FOR_A_PAGE : TRIES;
    const isNew = count(request.signature) <= tries && count(`${short}`) <= MOST_EMPTY_PAGES;
    if (!isNew) return undefined;
    return { ...request, isOutdated: extent !== 'lacking' || isInDoubt(of) || hasNews() };
  }

  function choose() {
    // If it started over for each invalidation, it might never reach the items that were asked for.
    if (fetch.overtaken !== undefined) {
      const shown = readGaps(plan, state);
      const lookups = context.prune && planParentLookup(shown);
      const gaps = lookups ? readGaps(lookups, state) : shown;
      const request = shortfall(shown) > 0 && attempt(gaps, 'lacking', isUnderWay);
      if (request) return request;
      fetch.overtaken = undefined;
    }
    if (!context.prune || wanted !== 'lacking' || lacksNothing(reading))
      return attempt(reading, wanted);
    const lookupPlan = planParentLookup(reading);
    const parents = lookupPlan && readForFetch(lookupPlan, state, fetch);
    const isFound = parents && !fetch.hasLostParent && !lacksNothing(parents);
    // A parent that its look-up does not find has probably gone. If not, only the full count is left.
    if (parents && !isFound && count('anew') <= TRIES) return attempt(reading, 'anew');
    const request = attempt(isFound ? parents : reading, wanted, isUnderWay);
    return request ?? (lacksFields ? attempt(reading, wanted) : undefined);
  }
  return choose() ?? giveUp(state, fetch);
}

function giveUp(state: CacheState, { plan, failure }: Fetch): Defeat | undefined {
  if (failure) return undefined;
  const shown = readPlan(plan, confirmed(state), {});
  if (shown.missing.size === 0)
    return shortfall(shown) > 0 || shown.isDoubtful ? { short: shortfall(shown) } : undefined;
  const problem =
    'data is still missing after several answers. If a list differs each time, give each query its own arguments.';
  const error = documentError(plan.operation, '', problem, 'incomplete-answer');
  return { error: toOperationError(error, 'response') };
}

const isInDoubt = ({ deadline, isDoubtful }: Reading) => deadline === -Infinity || isDoubtful;

/** Whether anything that a reading shows was written after `order`. */
const showsNewer = ({ dependencies, state }: Reading, order: number) =>
  allDependencies(dependencies).some(({ key, selection }) => {
    const entry = lookup(state.records, key);
    return entry && selection?.keys.some((it) => stampOf(entry, it).order > order);
  });

/**
 * An answer can bring entities whose other fields were pruned, or lose a race, which leaves a `gap`.
 * One that was invalidated on its way leaves `doubt`.
 */
export function whatIsLeft(state: CacheState, fetch: Fetch, since: Stamp, extent: Extent) {
  const reading = readPlan(fetch.plan, confirmed(state), { since, ttl: fetch.ttl });
  const isOutdated = reading.deadline === -Infinity || isInvalidated(state, fetch.key);
  const hasLost = reading.newest > since.order;
  if ((isOutdated && fetch.overtaken === undefined) || hasLost) fetch.asked.clear();
  if (hasLost && reading.pages.size > 0) fetch.extent = extent;
  const isShort = shortfall(reading) > 0;
  fetch.overtaken = isShort && isOutdated ? knownAsOf(since) : undefined;
  if (reading.missing.size > 0 || isShort) return 'gap';
  if (isOutdated || (hasLost && fetch.extent !== 'lacking')) return 'doubt';
  return reading.isDoubtful || fetch.extent !== 'lacking' ? 'gap' : undefined;
}
