import type { SendContext } from '../../plugin';

export interface GraphQLRequest {
  query: string;
  variables?: Record<string, unknown>;
  operationName?: string;
}

export interface GraphQLAnswerError {
  message: string;
  path?: readonly (string | number)[];
  locations?: readonly { line: number; column: number }[];
  extensions?: Record<string, unknown>;
}

export interface GraphQLAnswer {
  data?: Record<string, unknown> | null;
  errors?: readonly GraphQLAnswerError[];
  extensions?: Record<string, unknown>;
  /** The HTTP status, when the answer came with one outside 2xx. */
  status?: number;
  /** How long that answer asked us to wait, in ms. */
  retryAfter?: number;
}

/**
 * Delivers one operation. It resolves to whatever GraphQL answered, errors included, and throws
 * when no GraphQL answer came. What it throws may carry the properties of `SendFailure`.
 */
export interface Transport {
  (request: GraphQLRequest, context?: SendContext): Promise<GraphQLAnswer>;
  /** Whether the server can take a mutation twice and apply it once. The default is no. */
  idempotent?: boolean;
}
