import { toPlainError, warn } from '../common/errors';
import type { ReducerContext, Shape } from '../plugin';

/** A cache's reducer, joined to one RTK Query api. */
export interface ApiContext extends ReducerContext {
  /** The api's `reducerPath`. */
  path: string;
  shapes: Record<string, Shape | undefined>;
  optimistic: Record<string, ((arg: unknown) => unknown) | undefined>;
}

/** The parts of RTK Query's entry that are read here. */
export interface QueryEntry {
  endpointName: string;
  data?: unknown;
  startedTimeStamp?: number;
  fulfilledTimeStamp?: number;
}

/** By RTK Query's cache key. */
export type Queries = Record<string, QueryEntry | undefined>;

/** The action that starts or ends a query or a mutation. */
export interface RequestAction {
  payload?: unknown;
  meta: {
    requestId: string;
    requestStatus: 'pending' | 'fulfilled' | 'rejected';
    arg: {
      endpointName: string;
      originalArgs: unknown;
      queryCacheKey?: string;
      direction?: string;
    };
    startedTimeStamp?: number;
    fulfilledTimeStamp?: number;
  };
}

/** The key of the result that holds an entry's data. */
export const resultName = ({ path }: ApiContext, cacheKey: string) => `${path}/${cacheKey}`;

/** A reducer that threw would leave RTK Query's entry pending for ever, so a mistake only warns. */
export function attempt<T>(endpoint: string, write: () => T): T | undefined {
  try {
    return write();
  } catch (error) {
    if (process.env.NODE_ENV !== 'production') {
      warn(
        'endpoint-skipped',
        `"${endpoint}" is left to RTK Query alone this time. ${toPlainError(error).message}`,
      );
    }
    return undefined;
  }
}
