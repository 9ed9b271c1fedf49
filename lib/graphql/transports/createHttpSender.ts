import { describe, StrataError } from '../../common/errors';
import { checkOptions } from '../../common/options';
import {
  answerError,
  checkHttpOptions,
  exchange,
  HTTP_OPTIONS,
  type HttpOptions,
  type SendContext,
} from '../../plugin';
import { encodeRequest, type Params } from './encodeRequest';
import { signInRules } from './isUnauthorized';
import { refusal } from './refusal';
import { toAnswer } from './toAnswer';
import type { GraphQLAnswer, GraphQLRequest } from './transport';

const GRAPHQL_RESPONSE = 'application/graphql-response+json';

// Servers that guard against forged requests want the content type on a GET too.
const defaults = {
  accept: `${GRAPHQL_RESPONSE}, application/json;q=0.9`,
  'content-type': 'application/json',
};

/** What the transports over HTTP share. `caller` names the transport, and `own` its other options. */
export function createHttpSender(
  caller: string,
  url: string | URL,
  options: HttpOptions,
  own: string[] = [],
) {
  if (typeof url !== 'string' && !(url instanceof URL)) {
    throw new StrataError(
      'bad-request',
      `${caller} takes a URL first, but got ${describe(url)}. Call ${caller}('/graphql', options).`,
    );
  }
  checkOptions(options, `${caller}()`, [...HTTP_OPTIONS, ...own]);
  checkHttpOptions(options);

  /** `params` are what is sent for the request. With a `target`, that URL holds them. */
  return async (
    request: GraphQLRequest,
    context?: SendContext,
    params: Params = request,
    target?: string,
    onTurnedAway?: () => void,
  ): Promise<GraphQLAnswer> => {
    const init = {
      ...(target ? { method: 'GET' } : { method: 'POST', body: encodeRequest(params) }),
      defaults,
      base: `${url}`,
      ...signInRules(request.query),
    };
    const { response, body, isTurnedAway } = await exchange(
      target ?? `${url}`,
      init,
      options,
      context,
    );
    if (isTurnedAway) onTurnedAway?.();
    const answer = toAnswer(body);
    if (response.ok) {
      if (answer) return answer;
      const message = `${url} should answer JSON with "data" or "errors", but gave ${describe(body)}. Check the URL.`;
      throw answerError('bad-answer', message, response, body);
    }

    const failure = refusal(response, body);
    const { status, retryAfter } = failure;
    const mediaType = response.headers.get('content-type')?.toLowerCase();
    if (answer && mediaType?.startsWith(GRAPHQL_RESPONSE))
      return { ...answer, status, ...(retryAfter !== undefined && { retryAfter }) };

    // Plain JSON under a failing status may come from a proxy, however much it looks like GraphQL.
    throw failure;
  };
}
