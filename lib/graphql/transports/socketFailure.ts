import { StrataError } from '../../common/errors';
import { isObject } from '../../common/json';
import { statusError, type HttpError } from '../../plugin';

// The close codes of graphql-ws that say what the HTTP status 4000 below them says.
const REFUSALS = [4400, 4401, 4403, 4406, 4500];

/**
 * Makes a failure of what a graphql-ws or graphql-sse client reports when its connection ends. A
 * close code is about the socket, so it does not refuse an operation that `wasSent` before it.
 */
export function socketFailure(cause: unknown, wasSent: boolean): HttpError {
  const { code, reason, message, response } = isObject(cause) ? cause : { message: cause };
  if (isObject(response) && response.ok === false && response.headers) {
    return statusError(response as unknown as Response, null);
  }
  const detail = [code, reason || message].filter(Boolean).join(' ') || 'no reason given';
  if (typeof code === 'number' && REFUSALS.includes(code)) {
    const error = new StrataError('socket-closed', `the server closed the socket (${detail}).`);
    return Object.assign(error, { status: code - 4000, body: reason }, wasSent && { lost: true });
  }
  const error = new StrataError('network', `the connection ended with no answer (${detail}).`);
  return Object.assign(error, wasSent ? { lost: true } : { unsent: true });
}
