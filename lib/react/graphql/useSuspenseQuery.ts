import { useEffect, useRef } from 'react';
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
  const { origin } = requireCache(definitionOf(useClient().cache), store.getState());
  const selector = useQuerySelector(document, options);
  const result = useQueryResult(selector, options);

  // What is on screen stays there through a refetch, but not through a reset or new variables.
  const shown = useRef<{ origin: object; resultKey: string }>(undefined);
  useEffect(() => {
    shown.current = selector && { origin, resultKey: result.resultKey };
  });
  const isShown = shown.current?.origin === origin && shown.current.resultKey === result.resultKey;
  if (!selector || isShown || result.previous || isAnswered(result)) return result;

  // While hydrating, the hook reads the server's state, which no answer will ever add to.
  const live = selector(store.getState());
  if (selector.hasData() || isAnswered(live))
    return { ...live, data: select ? select(live.data) : live.data };

  const pending = selector.pending();
  return suspend(
    live.error,
    () => pending ?? live.refetch(),
    () => void live.refetch(),
  );
}
