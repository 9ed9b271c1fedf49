import { StrataError, toPlainError } from '../common/errors';
import {
  isPostponed,
  isUncertain,
  type CacheState,
  type SendContext,
  type StrataMeta,
  type WritingContext,
} from '../plugin';
import type { Transports } from './client';
import type { Source } from './document/compileOperation';
import { errorOf, type OperationError } from './errors';
import type { Model } from './model';
import type { Steps } from './read/steps';
import { toAnswer } from './transports/toAnswer';
import type { GraphQLAnswer, Transport } from './transports/transport';

/** What the parts of one client share. */
export interface ClientContext extends WritingContext {
  model: Model;
  transports: Transports;
  steps: Steps;
  prune: boolean;
  batch: boolean;
  /** The cache within a root state, by default the store's. */
  cacheState(root?: unknown): CacheState;
  /** The clock's time, but never earlier than the state's. */
  now(): number;
  /** Dispatches one of the cache's actions. Throws if the reducer refuses it. */
  tell(type: string, payload: object, strataMeta?: StrataMeta): void;
  /** Gives an error to the user's `errorHandler`. */
  reshape(error: OperationError, operationName?: string): OperationError;
}

export const transportFor = (
  { transports }: ClientContext,
  own?: Transport,
): Transport | undefined =>
  own ?? transports.priorityTransport ?? transports.httpTransport ?? undefined;

/** One attempt at a request. It throws what the transport's rules for retries must see. */
export async function attempt(
  transport: Transport | undefined,
  { query, variables, operationName }: Source,
  context: SendContext,
): Promise<GraphQLAnswer> {
  if (typeof transport !== 'function') {
    throw new StrataError(
      'missing-transport',
      "there is no way to send. Pass createClient({ httpTransport: httpTransport('/graphql') }).",
    );
  }
  let given: GraphQLAnswer;
  try {
    given = await transport({ query, variables, operationName }, context);
  } catch (thrown) {
    // Older servers refuse a document with a 400 in plain JSON.
    const { message, ...failure } = toPlainError(thrown);
    if (failure.status === 400 && toAnswer(failure)?.errors) return failure;
    throw thrown;
  }
  const answer = toAnswer(given);
  if (!answer) {
    throw new StrataError(
      'answer-mismatch',
      'the transport gave neither "data" nor "errors". Resolve to the whole answer.',
    );
  }
  const { status, retryAfter } = given;
  if (status === undefined) return answer;
  const failed = { ...answer, status, ...(retryAfter !== undefined && { retryAfter }) };
  if (!answer.data && (isPostponed(failed) || isUncertain(failed))) throw errorOf(failed);
  return failed;
}
