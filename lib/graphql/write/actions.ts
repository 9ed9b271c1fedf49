import type { Fields } from '../../common/json';
import {
  cacheAction,
  type CacheAction,
  type ResultRow,
  type Shape,
  type Stamp,
} from '../../plugin';
import type { Source } from '../document/compileOperation';
import type { OperationError } from '../errors';
import type { Model } from '../model';
import type { GraphQLAnswerError } from '../transports/transport';

// These names and payloads are stored with queued mutations, so they never change.
export const WRITE = 'strata/graphql/write';
export const ANSWERS = 'strata/graphql/answers';
export const EDIT = 'strata/graphql/edit';
export const OPEN = 'strata/graphql/open';
export const SET_VARIABLES = 'strata/graphql/setVariables';
export const PUSH = 'strata/graphql/push';

/**
 * The result record of a query with one set of variables. Its `data` links to the root. Its `ttl`
 * only wakes the sweeper, when a query with a lifetime of its own is next due.
 */
export type QueryRow = ResultRow & {
  /** From this the sweep learns which fields the query reads. */
  source?: Source;
  error?: OperationError;
  /** Asking again did not help: its pages lacked this many items, or stayed in doubt. Once `true`. */
  short?: number | true;
  extensions?: Fields;
  /** Fields failed in the last answer. Unlike `error`, this outlasts the start or loss of a request. */
  partial?: true;
};

/** How a query's request ended. */
export interface Ending {
  key: string;
  /** What was stale by then has been asked for. */
  since: Stamp;
  error?: OperationError;
  short?: number;
  extensions?: Fields;
  /** Nobody waits for it any more, so it counts as never made. */
  isAborted?: boolean;
}

/** The result record that holds what a channel has pushed. */
export interface ChannelRecord {
  key: string;
  shape?: Shape;
}

// The statuses of a channel, which its record holds.
export const SUBSCRIBING = 'SUBSCRIBING';
export const READY = 'READY';
export const UNSUBSCRIBED = 'UNSUBSCRIBED';

export interface WritePayload {
  source?: Source;
  data?: unknown;
  errors?: readonly GraphQLAnswerError[];
  /** The data is a user's: it may lack fields, and follows the document as it was written. */
  partial?: boolean;
  ending?: Ending;
  /** The keys of the pages from which a list is being fetched anew. */
  renews?: readonly string[];
  /** When the first of the query's requests began. What has expired since is not its concern. */
  began?: number;
  /** The query's own lifetime, by which what it replaces may have expired. */
  ttl?: number;
  /** Keeps the value of the only root field as that of a channel. */
  channel?: ChannelRecord;
}

export const writeAction = ({ definition }: Model, payload: WritePayload): CacheAction =>
  cacheAction(definition, WRITE, payload);
