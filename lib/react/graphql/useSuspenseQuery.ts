import { useEffect, useMemo, useRef } from 'react';
import { useStore } from 'react-redux';
import { definitionOf } from '../../kernel/definition/definition';
import { requireCache } from '../../kernel/read/locate';
import type { Data, QueryResult } from '../../graphql/client';
import type { Document, Variables } from '../../graphql/document/parseDocument';
import { suspend } from '../suspend';
import { useClient } from './useClient';
import {
  useQueryResult,
  useQuerySelector,
  type AnyQueryOptions,
  type Unless,
  type UseQueryOptions,
  type WatchedQuery,
} from './useQuery';

interface Shown {
  origin: object;
  subject: string | undefined;
  resultKey: string;
  data: unknown;
}

/** When only some fields failed, the others are there to be shown. */
const isAnswered = ({ status, error }: Pick<QueryResult, 'status' | 'error'>) =>
  error ? error.kind === 'field' : status !== 'loading';

/** Like `useQuery`, but suspends until there is data, and throws if the first request fails. */
export function useSuspenseQuery<
  D = Data,
  V = Variables,
  Selected = D,
  Skip extends boolean = false,
>(
  document: Document<D, V>,
  options?: UseQueryOptions<D, V, Selected, Skip>,
): WatchedQuery<D, V, Unless<Skip, Selected>>;
export function useSuspenseQuery(document: Document<Data>, options: AnyQueryOptions = {}) {
  const { select } = options;
  const store = useStore();
  const definition = definitionOf(useClient().cache);
  const { origin } = requireCache(definition, store.getState());
  const selector = useQuerySelector(document, options);
  const result = useQueryResult(selector, options);

  // What is on screen stays there through a refetch or a new count, but not through a reset or
  // other new variables.
  const { resultKey } = result;
  const subject = useMemo(() => selector?.subject(), [selector, resultKey]);
  const shown = useRef<Shown>(undefined);
  const last = shown.current?.origin === origin ? shown.current : undefined;
  const isShown = last?.resultKey === resultKey;
  const isGrowing = !!last && !isShown && last.subject === subject && !selector?.hasData();
  // A list that is not paged is another list for each count, so it has no rows yet.
  const isHeld = isGrowing && selector?.hasGaps();
  const data = isHeld ? last.data : result.data;
  useEffect(() => {
    shown.current = selector && { ...(isGrowing ? last : { origin, subject, resultKey }), data };
  });
  const held = useMemo(() => ({ ...result, data, previous: true }), [result, data]);
  if (isHeld) return held;
  if (!selector || isShown || isGrowing || result.previous || isAnswered(result)) return result;

  // While hydrating, the hook reads the server's state, which no answer will ever add to.
  const live = selector(store.getState());
  if (selector.hasData() || isAnswered(live)) {
    // The failure is from before this visit, which is about to try again.
    const retrying = live.error && { status: 'loading' as const, error: undefined };
    return { ...live, ...retrying, data: select ? select(live.data) : live.data };
  }

  const pending = selector.pending();
  return suspend(definition, store, {
    key: live.resultKey,
    error: live.error,
    fetch: () => (!live.error && pending) || live.refetch(),
    retry: () => void live.refetch(),
  });
}
