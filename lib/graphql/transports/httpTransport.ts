import { describe, StrataError } from '../../common/errors';
import { checkOptions } from '../../common/options';
import {
  answerError,
  exchange,
  statusError,
  type HttpOptions,
} from '../../transport/http/exchange';
import { encodeRequest } from './encodeRequest';
import { toAnswer } from './toAnswer';
import type { Transport } from './transport';

const GRAPHQL_RESPONSE = 'application/graphql-response+json';

/** Sends operations by POST, following the GraphQL-over-HTTP draft. */
export function httpTransport(url: string | URL, options: HttpOptions = {}): Transport {
  if (typeof url !== 'string' && !(url instanceof URL)) {
    throw new StrataError(
      'bad-request',
      `httpTransport takes a URL first, but got ${describe(url)}. Call httpTransport('/graphql', options).`,
    );
  }
  checkOptions(options, 'httpTransport()', ['headers', 'credentials', 'fetch', 'idempotent']);
  const headers = {
    accept: `${GRAPHQL_RESPONSE}, application/json;q=0.9`,
    'content-type': 'application/json',
  };

  const transport: Transport = async (request, context) => {
    const init = { method: 'POST', headers, body: encodeRequest(request) };
    const { response, body } = await exchange(`${url}`, init, options, context);
    const answer = toAnswer(body);
    if (response.ok) {
      if (answer) return answer;
      const message = `${url} should answer JSON with "data" or "errors", but gave ${describe(body)}. Check the URL.`;
      throw answerError('bad-answer', message, response, body);
    }

    // Plain JSON under a failing status may come from a proxy, however much it looks like GraphQL.
    const failure = statusError(response, body);
    const mediaType = response.headers.get('content-type')?.toLowerCase();
    if (!answer || !mediaType?.startsWith(GRAPHQL_RESPONSE)) throw failure;
    const { status, retryAfter } = failure;
    return { ...answer, status, ...(retryAfter !== undefined && { retryAfter }) };
  };
  transport.idempotent = options.idempotent;
  return transport;
}
