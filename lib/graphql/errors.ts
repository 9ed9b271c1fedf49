import type { PlainError } from '../common/errors';
import { toRequestError } from '../common/requestError';
import type { GraphQLAnswer, GraphQLAnswerError } from './transports/transport';

/** Why an operation failed. It is plain JSON. */
export interface OperationError extends PlainError {
  /**
   * `network`: no GraphQL answer came. `request`: the client or the server refused the operation.
   * `field`: it ran, and some fields failed. `response`: the answer does not fit the operation.
   */
  kind: 'network' | 'request' | 'field' | 'response';
  /** The errors as the server listed them. */
  errors?: readonly GraphQLAnswerError[];
}

/** The error in an answer, if it has one. */
export function errorOf(answer: GraphQLAnswer): OperationError | undefined {
  const { data, errors, extensions, ...http } = answer;
  if (!errors?.length) return undefined;
  const kind = data || errors.some(({ path }) => path) ? 'field' : 'request';
  return { ...http, kind, message: errors.map(({ message }) => message).join('\n'), errors };
}

/** Makes an error of what was thrown. `kind` is for one that does not tell its own. */
export function toOperationError(thrown: unknown, kind: OperationError['kind']): OperationError {
  const error = toRequestError(thrown);
  if (error.code === 'answer-mismatch') return { kind: 'response', ...error };
  // These stop an operation before it leaves.
  const isUnsent = error.code === 'not-json' || error.code === 'bad-request';
  return { kind: isUnsent && kind === 'network' ? 'request' : kind, ...error };
}
