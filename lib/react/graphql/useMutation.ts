import { definitionOf } from '../../kernel/definition/definition';
import { requireCache } from '../../kernel/read/locate';
import type { Data, MutateOptions, MutationPromise } from '../../graphql/client';
import type { Document, Variables } from '../../graphql/document/parseDocument';
import type { OperationError } from '../../graphql/errors';
import { useTrackedWrite, type WriteState } from '../useTrackedWrite';
import { useClient } from './useClient';

/** Gives a stable function that sends a mutation, named or written out, and its state. */
export function useMutation<D = Data, V = Variables>(
  mutation: Document<D, V>,
): [
  mutate: (options?: MutateOptions<V>) => MutationPromise<D>,
  state: WriteState<D, OperationError>,
] {
  const client = useClient();
  const [mutate, state] = useTrackedWrite(
    (options?: MutateOptions<V>) => client.mutate(mutation, options),
    (root) => requireCache(definitionOf(client.cache), root).origin,
  );
  return [mutate, state as WriteState<D, OperationError>];
}
