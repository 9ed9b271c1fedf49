import { isEqual } from '../../common/equality';
import { getOwn, type Fields } from '../../common/json';
import {
  diff,
  isResultKey,
  itemsOf,
  put,
  stampOf,
  typeOfKey,
  type CacheState,
  type Draft,
  type Visit,
} from '../../plugin';
import {
  apisIn,
  changeRequest,
  isOpen,
  mutationsIn,
  trackingOf,
  type Request,
} from '../api/tracking';

// A query that begins during a mutation may be served before it, as when a user saves and at once
// opens a list. So a value that it only repeats is no later word than the mutation's answer.

/** Tells the queries that began during a mutation which values its answer has replaced. */
export function noteOutdated(before: CacheState, after: CacheState, mutation: number): CacheState {
  let state = after;
  for (const api of apisIn(after)) {
    for (const request of itemsOf(trackingOf(api, after).requests)) {
      if (request.beside === undefined || request.order < mutation) continue;
      const outdated = { ...request.outdated };
      diff(before.records, after.records, (key, old, entry) => {
        if (!old?.row || !entry?.row || isResultKey(key)) return;
        outdated[key] = { ...without(old.row, entry.row), ...outdated[key] };
      });
      state = changeRequest(api, state, put({ ...request, outdated }));
    }
  }
  return state;
}

/** The fields of an entity in a query's answer that are not outdated, and for one `beside` mutations, new. */
export function newFields(
  { beside, outdated }: Request,
  draft: Draft,
  { key, before }: Visit,
  given: Fields,
) {
  const fields = outdated?.[key] ? without(given, outdated[key]) : given;
  if (beside === undefined || !before?.row) return fields;
  const news = without(fields, before.row);
  // Only the server knows whether a new value came before a mutation's or after, and so which lists have the row.
  const isContested = (field: string) => (stampOf(before, field).sent ?? 0) > beside;
  if (Object.keys(news).some(isContested)) draft.marked.add(typeOfKey(key));
  return news;
}

/** The order of what such a query only repeats: before the mutations that have yet to answer. */
export const repeatedAt = (state: CacheState, { order }: Request): number =>
  Math.min(order, (mutationsIn(state).find((it) => isOpen(state, it))?.order ?? Infinity) - 1);

const without = (fields: Fields, known?: Fields | null): Fields =>
  Object.fromEntries(
    Object.entries(fields).filter(([field, value]) => !isEqual(value, getOwn(known ?? {}, field))),
  );
