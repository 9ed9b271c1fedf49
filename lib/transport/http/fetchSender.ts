import { describe, StrataError } from '../../common/errors';
import { checkOptions } from '../../common/options';
import type { Send, SendContext } from '../delivery/send';
import { exchange, statusError, type HttpOptions } from './exchange';

export interface HttpRequest {
  /** Joined to `baseUrl`, unless it is absolute. Encode users' text before it goes in. */
  url: string;
  /** The default is GET. */
  method?: string;
  headers?: Record<string, string>;
  /** Sent as JSON, unless it is text, a form or binary data. */
  body?: unknown;
}

export interface FetchSenderOptions extends HttpOptions {
  baseUrl?: string;
}

const methodOf = (request: HttpRequest) => request?.method?.toUpperCase() ?? 'GET';

/** A `send` over fetch. It gives parsed JSON, text for any other content, and null for none. */
export function fetchSender(options: FetchSenderOptions = {}): Send<HttpRequest> {
  checkOptions(options, 'fetchSender()', [
    'baseUrl',
    'headers',
    'credentials',
    'fetch',
    'idempotent',
  ]);

  async function send(request: HttpRequest, context: SendContext): Promise<unknown> {
    if (typeof request?.url !== 'string') {
      throw new StrataError(
        'bad-request',
        `fetchSender takes { url, method, headers, body }, but got ${describe(request)} with no url. ` +
          'An isOptimistic action gives it as meta.request.',
      );
    }
    const method = methodOf(request);
    const url = join(options.baseUrl, request.url);
    const { response, body } = await exchange(url, { ...request, method }, options, context);
    if (response.ok) return body;
    // The attempt whose answer was lost did the deleting.
    if (context?.repeated && method === 'DELETE' && response.status === 404) return null;
    throw statusError(response, body);
  }

  const isRepeatable = (request: HttpRequest) =>
    !!options.idempotent || !['POST', 'PATCH'].includes(methodOf(request));
  return Object.assign(send, { isRepeatable });
}

function join(base: string | undefined, url: string): string {
  if (!base || /^https?:\/\//i.test(url)) return url;
  return /^[?#]|^$/.test(url)
    ? base + url
    : `${base.replace(/\/+$/, '')}/${url.replace(/^\/+/, '')}`;
}
