import { EVERYTHING } from '../../entities/records/keys';
import type { CacheState, Stamp } from '../../entities/records/state';
import { lookup } from '../../entities/records/table';
import { isMarked } from '../../ttl/age/freshness';
import type { ClientContext } from '../context';
import { documentError } from '../document/operation';
import type { Plan } from '../document/plan';
import { printOperation } from '../document/printOperation';
import { toOperationError } from '../errors';
import { confirmed, shortfall, type Reading } from '../read/reading';
import { readPlan } from '../read/readPlan';
import { canonical } from '../values';
import type { Ending, QueryRow } from '../write/actions';
import type { Extent, Fetch } from './fetch';
import { findNeeds } from './findNeeds';
import { planDetour } from './planDetour';
import { planPages } from './planPages';
import { prune, type Pruned } from './prune';
import type { Steps } from './steps';

/** Two queries can each undo what the other fetched, if the server never answers the same twice. */
const LONGEST_FEUD = 4;

/** A request is repeated in case it lost a race. Others who walk the same list can undo a page more often. */
const TRIES = 2;
const TRIES_FOR_A_PAGE = 5;

/** A server that filters after paging can give empty pages, and must not do so for ever. */
const MOST_EMPTY_PAGES = 50;

export interface Request extends Pruned {
  /** The keys of the pages from which it fetches a list anew. */
  renews: string[];
  /** It asks for only a part of some list. */
  isPart: boolean;
}

/** Whether a query's own result was invalidated after its last request. */
export function isInvalidated(state: CacheState, key: string): boolean {
  const entry = lookup(state.records, key);
  const failed = (entry?.row as QueryRow | undefined)?.error;
  return !!entry && isMarked(state, failed ? [key, EVERYTHING] : [key], entry.stamp.order);
}

export function createPlanner(context: ClientContext, steps: Steps) {
  /** What a fetch sends next, or how it ends if asking again cannot help. Undefined if it lacks nothing. */
  function next(
    state: CacheState,
    fetch: Fetch,
    isUnderWay: (path: string) => boolean,
  ): Request | Pick<Ending, 'error' | 'short'> | undefined {
    const { plan, key, asked } = fetch;
    const { order: began, at: now } = fetch.began!;
    const read = (it: Plan) => readPlan(it, confirmed(state), { now: now!, began });
    const reading = read(plan);
    steps.note(reading);
    const short = shortfall(reading);
    const lacksFields = reading.missing.size > 0;
    const isContent = !lacksFields && reading.stale.size + short === 0;
    const failed = (lookup(state.records, key)?.row as QueryRow | undefined)?.error;
    const extent = isInvalidated(state, key) ? 'anew' : fetch.extent;
    if (extent === 'lacking' && isContent && !failed) return undefined;

    function giveUp() {
      const shown = readPlan(plan, confirmed(state), {});
      if (shown.missing.size === 0)
        return shortfall(shown) > 0 || shown.isDoubtful ? { short: shortfall(shown) } : undefined;
      const problem =
        'data is still missing after several answers. If a list differs each time, give each query its own arguments.';
      const error = documentError(plan.operation, '', problem, 'incomplete-answer');
      return { error: toOperationError(error, 'response') };
    }
    if (fetch.depth > LONGEST_FEUD && giveUp()) return giveUp();

    const count = (text: string) => asked.set(text, (asked.get(text) ?? 0) + 1).get(text)!;
    function attempt(of: Reading, asking: Extent, isWhole = true): Request | undefined {
      const needs = findNeeds(of, isWhole);
      const isRefetch = (fetch.isRefetch ||= asking !== 'lacking');
      const { ranges, renews } = planPages(
        of,
        needs,
        { extent: asking, isRefetch },
        context.prune ? steps : undefined,
      );
      const awaited: string[] = [];
      const isLeft = (path: string) => !isWhole && isUnderWay(path) && !!awaited.push(path);
      const pruned = context.prune
        ? prune(of.plan, { needs, ranges, isUnderWay: isLeft })
        : prune(plan);
      const source = pruned.outgoing && printOperation(pruned.outgoing);
      const isHopeless = !context.prune && !lacksFields && short > 0;
      const tries = isHopeless ? 1 : ranges.size > 0 ? TRIES_FOR_A_PAGE : TRIES;
      const isNew = count(canonical([source, awaited])) <= tries;
      return isNew && count(`${short}`) <= MOST_EMPTY_PAGES
        ? { ...pruned, renews, isPart: ranges.size > 0 }
        : undefined;
    }
    const canPrune = context.prune && extent === 'lacking' && !isContent;
    if (!canPrune) return attempt(reading, extent) ?? giveUp();
    const detour = planDetour(reading);
    const parents = detour && read(detour);
    const isFound = parents && parents.pages.size + parents.stale.size > 0;
    // A parent that its look-up does not find has probably gone. If not, only the full count is left.
    if (parents && !isFound && count('anew') <= TRIES) return attempt(reading, 'anew') ?? giveUp();
    const request = attempt(isFound ? parents : reading, extent, false);
    return request ?? ((lacksFields && attempt(reading, extent)) || giveUp());
  }

  /** An answer can bring entities whose other fields were pruned, lose a race, or be invalidated on its way. */
  function needsMore(state: CacheState, fetch: Fetch, since: Stamp, extent: Extent): boolean {
    const reading = readPlan(fetch.plan, confirmed(state), { since });
    const isOutdated = reading.deadline === -Infinity || isInvalidated(state, fetch.key);
    const hasLost = reading.newest > since.order;
    if (isOutdated || hasLost) fetch.asked.clear();
    if (hasLost && reading.pages.size > 0) fetch.extent = extent;
    const lacks = reading.missing.size > 0 || shortfall(reading) > 0 || reading.isDoubtful;
    return isOutdated || lacks || fetch.extent !== 'lacking';
  }

  return { next, needsMore };
}
