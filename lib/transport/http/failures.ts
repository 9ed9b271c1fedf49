import { StrataError, toPlainError } from '../../common/errors';
import { failureOf, isPostponed, isUncertain, retryAfterOf } from '../delivery/failure';
import type { SendFailure } from '../delivery/send';

export type HttpError = StrataError & SendFailure & { body?: unknown };

type Head = Pick<Response, 'status' | 'headers'> & { statusText?: string };

/** The failure for an answer whose status the caller does not accept. */
export function statusError(response: Head, body: unknown): HttpError {
  const status = `${response.status} ${response.statusText ?? ''}`.trim();
  return answerError('http-status', `the server answered ${status}.`, response, body);
}

/** A failure that keeps what the server said. */
export function answerError(
  code: string,
  message: string,
  { status, headers }: Head,
  body: unknown,
): HttpError {
  const retryAfter = retryAfterOf(headers);
  const retry = retryAfter !== undefined && { retryAfter };
  return Object.assign(new StrataError(code, message), { status, body }, retry);
}

/** fetch rejects with a TypeError, as a bug does. Only these words of each platform tell them apart. */
const NO_NETWORK =
  /failed to fetch|fetch failed|load failed|network ?(error|.?request|connection)|offline/i;

/** A SyntaxError is not among them, since `response.json()` throws one for an error page. */
const BUG = /^(Type|Reference|Range)Error$/;

/**
 * For a function of the app's that failed to get a token. Set if the request is to be tried again:
 * after an outage, and with a `cause` to show meanwhile, after anything but a bug.
 */
export function tokenError(thrown: unknown, cause: object | false): object | undefined {
  const { message } = toPlainError(thrown);
  const failure = failureOf(thrown);
  if (failure.unsent === false) return undefined;
  if (NO_NETWORK.test(message) || isUncertain(failure) || isPostponed(failure)) {
    const error = new StrataError('network', `the request could not be authorized (${message}).`);
    return Object.assign(error, { unsent: true });
  }
  const isBug = BUG.test(Object(thrown).name) || (thrown instanceof StrataError && !failure.status);
  return cause && !isBug ? Object.assign(cause, { unsent: true }) : undefined;
}
