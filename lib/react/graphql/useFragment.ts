import { useMemo } from 'react';
import { useSelector } from 'react-redux';
import type { Data, EntityRef, FragmentOptions } from '../../graphql/client';
import type { Document, Variables } from '../../graphql/document/parseDocument';
import { definitionOf } from '../../kernel/definition/definition';
import { isSameSelection } from '../isSameSelection';
import { useKept } from '../useKept';
import { useClient } from './useClient';
import { useStable } from '../useStable';

/** Reads a fragment of one cached entity, so that a row depends only on itself. It never fetches. */
export function useFragment<D = Data, V = Variables>(
  document: Document<D, V>,
  entity: EntityRef,
  options?: NoInfer<FragmentOptions<V>>,
): D | undefined {
  const client = useClient();
  const stable = useStable(options);
  const selectFragment = useMemo(
    () => client.makeFragmentSelector(document, stable),
    [client, document, stable],
  );
  useKept(definitionOf(client.cache), (state) => selectFragment(state, entity));
  return useSelector((state) => selectFragment(state, entity), isSameSelection);
}
