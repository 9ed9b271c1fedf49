import type { ClientContext } from '../context';
import { printOperation } from '../document/printOperation';
import type { Reading } from '../read/reading';
import type { Fetch } from './fetch';
import { findNeeds } from './findNeeds';
import { planPages } from './planPages';
import { prune, type Pruned } from './prune';

export interface Request extends Pruned {
  /** The keys of the pages from which it fetches a list anew. */
  renews: string[];
  /** It asks for only a part of some list. */
  isPart: boolean;
  /** It reaches lists through look-ups of their parents. */
  isParentLookup: boolean;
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
  const pruned = prune(plan, steps && { needs, ranges, isUnderWay: isAwaited });
  const signature = JSON.stringify([pruned.outgoing && printOperation(pruned.outgoing), awaited]);
  return {
    ...pruned,
    renews,
    isPart: ranges.size > 0,
    isParentLookup: plan !== fetch.plan,
    signature,
  };
}
