import { EVERYTHING, lookup, put, update, type CacheState } from '../../plugin';
import type { Plan } from '../document/plan';
import { confirmed, type Reading } from '../read/reading';
import { readPlan } from '../read/readPlan';
import type { Fetch } from './fetch';

/** Reads what a fetch has yet to ask for. To a refetch, whatever it has not renewed is stale. */
export function readForFetch(plan: Plan, state: CacheState, fetch: Fetch): Reading {
  const { order: began, at } = fetch.began!;
  const order = Math.max(began, lookup(state.marks, EVERYTHING)?.order ?? -1);
  const invalidation = fetch.isRefetch && {
    marks: update(state.marks, [put({ key: EVERYTHING, order })]),
    lastMark: Math.max(state.lastMark, order),
  };
  const options = { now: at!, began, isFinal: !!fetch.failure, ttl: fetch.ttl };
  return readPlan(plan, { ...confirmed(state), ...invalidation }, options);
}

/** Reads what is not there at all, however stale the rest may be. */
export const readGaps = (plan: Plan, state: CacheState): Reading =>
  Object.assign(readPlan(plan, confirmed(state), {}), { stale: new Set() });
