import type { QueryResult } from '../client';
import type { ClientContext } from '../context';
import { toOperationError } from '../errors';
import { boundedMemo } from '../values';

/** Gives the result of a call whose document or options are wrong: the same one for the same mistake. */
export function createRefusals({ reshape }: ClientContext): (thrown: unknown) => QueryResult {
  const refusals = boundedMemo<QueryResult>(100);
  return (thrown) => {
    const cause = toOperationError(thrown, 'request');
    return refusals(cause.message, () => {
      const error = reshape(cause);
      return {
        data: {},
        status: 'error',
        error,
        stale: false,
        pageInfo: {},
        resultKey: '',
        setVariables() {},
        refetch: async () => ({ data: undefined, error }),
      };
    });
  };
}
