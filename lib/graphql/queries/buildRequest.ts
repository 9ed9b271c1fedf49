import type { ClientContext } from '../context';
import { bodySize, MAX_BODY } from '../document/bodySize';
import type { FieldNode } from '../document/operation';
import type { Plan } from '../document/plan';
import { printOperation } from '../document/printOperation';
import type { Reading } from '../read/reading';
import type { Fetch } from './fetch';
import { findNeeds } from './findNeeds';
import { planPages } from './planPages';
import { prune, type Cuts, type Pruned } from './prune';

export interface Request extends Pruned {
  /** The keys of the pages from which it fetches a list anew. */
  renews: string[];
  /** It asks for only a part of some list. */
  isPart: boolean;
  /** It reaches lists through look-ups of their parents. */
  isParentLookup: boolean;
  /** An earlier answer to it, such as a browser keeps, is known to be no good. */
  isOutdated?: boolean;
  /** The same for two requests that ask for the same, and wait for the same. */
  signature: string;
}

/** Asks for all of a reading's query or, given `isUnderWay`, for what it lacks and nobody else brings. */
export function buildRequest(
  context: ClientContext,
  fetch: Pick<Fetch, 'plan' | 'extent'>,
  reading: Reading,
  isUnderWay?: (path: string) => boolean,
): Request {
  const { plan } = reading;
  const needs = findNeeds(reading, !isUnderWay);
  const steps = context.prune ? context.steps : undefined;
  const { ranges, renews } = planPages(reading, needs, fetch.extent, steps);
  const awaited: string[] = [];
  const isAwaited = (path: string) => !!isUnderWay?.(path) && !!awaited.push(path);
  const isParentLookup = plan !== fetch.plan;
  const cuts = steps && { needs, ranges, isUnderWay: isAwaited };
  const pruned = isParentLookup ? pruneToFit(plan, cuts) : prune(plan, cuts);
  const signature = JSON.stringify([pruned.outgoing && printOperation(pruned.outgoing), awaited]);
  return {
    ...pruned,
    renews,
    isPart: ranges.size > 0,
    isParentLookup,
    signature,
  };
}

/** Takes as many look-ups as fit in a body, and leaves the rest to the fetch's next request. */
function pruneToFit(plan: Plan, cuts: Cuts | undefined): Pruned {
  const whole = prune(plan, cuts);
  let pruned = whole;
  while (pruned.outgoing) {
    const share = MAX_BODY / bodySize(printOperation(pruned.outgoing));
    if (share >= 1) break;
    const asked = (pruned.outgoing.children as FieldNode[]).map(({ alias }) => alias);
    // The caller's own selection or variables are too large, so dividing would not help.
    if (asked.length === 1) return whole;
    const kept = new Set(asked.slice(0, Math.floor(asked.length * share) || 1));
    const children = (plan.operation.children as FieldNode[]).filter(({ alias }) =>
      kept.has(alias),
    );
    pruned = prune({ ...plan, operation: { ...plan.operation, children } }, cuts);
  }
  return pruned;
}
