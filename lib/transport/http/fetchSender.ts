import { describe, StrataError, warn } from '../../common/errors';
import { checkOptions } from '../../common/options';
import type { Send, SendContext } from '../delivery/send';
import { checkHttpOptions, exchange, HTTP_OPTIONS, type HttpOptions } from './exchange';
import { answerError, statusError } from './failures';
import type { HeaderValues } from './headers';
import { checkParamsFormat, toQuery, type ParamsFormat } from './params';
import { toUrl } from './url';

export interface HttpRequest {
  /** Joined to `baseUrl`, unless it is absolute. Encode users' text before it goes in. */
  url: string;
  /** The default is GET. */
  method?: string;
  /** Added to the query, as `paramsFormat` says. `undefined` and `null` are left out. */
  params?: object;
  /** These win over the sender's, and `null` drops one of those. */
  headers?: HeaderValues;
  /** Sent as JSON, unless it is text, a form or binary data. */
  body?: unknown;
  /** Gives the answer as a Blob, whatever its type. */
  responseType?: 'blob';
  /**
   * `false` lets a 401, or what `isUnauthorized` names, fail the request. A sign-in or a token
   * refresh needs it, or `onUnauthorized` would wait for itself.
   */
  reauthorize?: boolean;
}

export interface FetchSenderOptions extends HttpOptions {
  /** Its query, if it has one, joins that of each request. `headers` go only to its origin. */
  baseUrl?: string;
  /**
   * How lists and objects in `params` are written. The default, `'repeat'`, gives `tag=a&tag=b` and
   * refuses objects. `'brackets'` gives `tag[]=a&filter[by]=me`. A function gives the whole query.
   */
  paramsFormat?: ParamsFormat;
}

// Rails takes a list with the full wildcard in it for a browser's, and answers with HTML.
const ACCEPT =
  'application/json, application/*;q=0.8, text/*;q=0.8, image/*;q=0.8, audio/*;q=0.8, video/*;q=0.8, font/*;q=0.8';

const methodOf = (request: HttpRequest) => request?.method?.toUpperCase() ?? 'GET';

/** A `send` over fetch. It gives parsed JSON, text, a Blob for a file, and null for no content. */
export function fetchSender(options: FetchSenderOptions = {}): Send<HttpRequest> {
  checkOptions(options, 'fetchSender()', ['baseUrl', 'paramsFormat', ...HTTP_OPTIONS]);
  checkParamsFormat(options.paramsFormat);
  checkHttpOptions(options);
  const warned = new Set<string>();

  async function send(request: HttpRequest, context: SendContext): Promise<unknown> {
    if (typeof request?.url !== 'string') {
      throw new StrataError(
        'bad-request',
        `fetchSender takes { url, method, headers, body }, but got ${describe(request)} with no url. ` +
          'An isOptimistic action gives it as meta.request.',
      );
    }
    if (process.env.NODE_ENV !== 'production') warnOfIgnored(request, warned);
    const method = methodOf(request);
    const url = toUrl(options.baseUrl, request.url, toQuery(request.params, options.paramsFormat));
    const defaults = { accept: request.responseType ? undefined : ACCEPT };
    const init = { ...request, method, defaults, base: options.baseUrl };
    const { response, body, sent, isTurnedAway } = await exchange(url, init, options, context);
    const { status, headers, redirected } = response;
    if (isTurnedAway) throw statusError(response, body);
    // The attempt whose answer was lost did the deleting.
    if (context?.repeated && method === 'DELETE' && status === 404) return null;
    if (!response.ok) throw statusError(response, body);

    // A sign-in form or a captive portal. A load may well ask for a page, if it gets that very one.
    const isSuspect = redirected || method !== 'GET' || context?.idempotencyKey;
    if (isSuspect && sent.get('accept') === ACCEPT && isPage(response, body)) {
      const message = `${method} ${url} was answered with a web page. If you want one, send an Accept header.`;
      throw answerError('unexpected-page', message, response, body);
    }
    // Whatever a redirect leads to may answer 200. A 201 or a 204 tells of a write.
    const isAstray = redirected && method !== 'GET' && status === 200;
    context?.onResponse?.({ status, headers, redirected: isAstray });
    return body;
  }

  const isRepeatable = (request: HttpRequest) =>
    (!!options.idempotent && !dropsKey(request)) || !['POST', 'PATCH'].includes(methodOf(request));
  return Object.assign(send, { isRepeatable });
}

const dropsKey = (request: HttpRequest) =>
  Object.entries(request?.headers ?? {}).some(
    ([name, value]) => value === null && name.toLowerCase() === 'idempotency-key',
  );

/** Express labels any text as HTML, even "OK". */
const isPage = ({ headers }: Response, body: unknown) =>
  /^text\/html/i.test(headers.get('content-type') ?? '') && /^\s*</.test(`${body}`);

function warnOfIgnored(request: HttpRequest, warned: Set<string>): void {
  const known = ['url', 'method', 'params', 'headers', 'body', 'responseType', 'reauthorize'];
  for (const field of Object.keys(request)) {
    if (known.includes(field) || warned.has(field)) continue;
    warned.add(field);
    warn('ignored-field', `fetchSender ignores "${field}" in a request. Use ${known.join(', ')}.`);
  }
}
