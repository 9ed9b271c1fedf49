import { StrataError } from '../../common/errors';
import { isObject } from '../../common/json';
import type { HttpError } from '../../plugin';
import { refusal } from './refusal';

// The close codes of graphql-ws that say what the HTTP status 4000 below them says.
const REFUSALS = [4400, 4401, 4403, 4406, 4500];

/**
 * Gives `fail` a failure for what a graphql-ws or graphql-sse client reports when its connection
 * ends: at once, unless there is a body to read. A close code is about the socket, so it does not
 * refuse an operation that `wasSent` before it.
 */
export function socketFailure(
  cause: unknown,
  wasSent: boolean,
  fail: (error: HttpError, headers?: Headers) => void,
) {
  const { code, reason, message, response } = isObject(cause) ? cause : { message: cause };
  if (isObject(response) && response.ok === false && response.headers) {
    const refused = response as unknown as Response;
    return void bodyOf(refused).then((body) => fail(refusal(refused, body), refused.headers));
  }
  const detail = [code, reason || message].filter(Boolean).join(' ') || 'no reason given';
  if (typeof code === 'number' && REFUSALS.includes(code)) {
    const error = new StrataError('socket-closed', `the server closed the socket (${detail}).`);
    const said = { status: code - 4000, body: reason };
    return fail(Object.assign(error, said, wasSent && { lost: true }));
  }
  const error = new StrataError('network', `the connection ended with no answer (${detail}).`);
  const how = wasSent ? { lost: true } : { unsent: true };
  fail(Object.assign(error, how, code && reason ? { body: reason } : {}));
}

/** Reads a copy, since all the operations of one connection are given the same response. */
async function bodyOf(response: Response): Promise<unknown> {
  let text = '';
  try {
    text = await response.clone().text();
    return JSON.parse(text);
  } catch {
    return text || null;
  }
}
