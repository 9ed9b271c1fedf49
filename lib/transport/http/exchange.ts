import { StrataError, toPlainError } from '../../common/errors';
import type { AttemptContext } from '../delivery/send';
import { encodeBody, isJson, readBody } from './body';
import { answerError, statusError, unsentError } from './failures';
import { mergeHeaders, type HeaderValues } from './headers';
import { renewalFor } from './reauthorize';
import { fetchOrStop } from './redirects';

/** Declared as a method, so that an app may annotate `getState` with its own state. */
type FromStore<Result> = { call(store: { getState(): unknown }): Result }['call'];

export interface HttpOptions {
  /** A function is called for each attempt, so that it can supply a fresh token. */
  headers?: HeaderValues | FromStore<HeaderValues | Promise<HeaderValues>>;
  /** Called once for all the requests that met a 401. Each is sent again when it resolves. */
  onUnauthorized?: FromStore<unknown>;
  credentials?: RequestCredentials;
  fetch?: typeof fetch;
  /**
   * The server honours `Idempotency-Key`, so a write whose answer was lost can be sent again.
   * `'quoted'` puts the key in quotes, as the IETF draft does.
   */
  idempotent?: boolean | 'quoted';
}

export const HTTP_OPTIONS = ['headers', 'onUnauthorized', 'credentials', 'fetch', 'idempotent'];

export interface HttpInit {
  method: string;
  headers?: HeaderValues;
  body?: unknown;
  responseType?: 'blob';
  /** `false` keeps a 401 from `onUnauthorized`. */
  reauthorize?: boolean;
  isUnauthorized?(response: Response, body: unknown): boolean;
  /** The headers that are sent unless the app has its own of those names. */
  defaults?: HeaderValues;
}

interface Exchange {
  response: Response;
  body: unknown;
  /** The request's headers. */
  sent: Headers;
}

/** Makes an HTTP request and reads its whole answer, whatever the status. */
export async function exchange(
  url: string,
  init: HttpInit,
  options: HttpOptions,
  context: Partial<AttemptContext> = {},
): Promise<Exchange> {
  const { headers, onUnauthorized } = options;
  const { isUnauthorized = ({ status }) => status === 401 } = init;
  const store = { getState: () => context.getState?.() };
  const renew = renewalFor(options, () => onUnauthorized!(store));

  let shared = headers as HeaderValues | undefined;
  if (typeof headers === 'function') {
    context.unsent = true;
    try {
      shared = await headers(store);
    } catch (thrown) {
      throw unsentError(thrown) ?? thrown;
    }
    context.unsent = false;
  }

  const answer = await exchangeOnce(url, init, shared, options, context);
  const { response, body } = answer;
  if (onUnauthorized && init.reauthorize !== false && isUnauthorized(response, body)) {
    try {
      await (context.hold ? context.hold(renew(), statusError(response, body)) : renew());
    } catch (thrown) {
      const error = unsentError(thrown);
      if (error) throw error;
      return answer;
    }
    return exchange(url, { ...init, reauthorize: false }, options, context);
  }
  // By the Idempotency-Key draft this may mean that the first attempt is still running.
  if (response.status === 409 && options.idempotent && context.idempotencyKey && context.repeated)
    throw Object.assign(statusError(response, body), { lost: true });
  return answer;
}

async function exchangeOnce(
  url: string,
  init: HttpInit,
  shared: HeaderValues | undefined,
  { credentials, fetch: ownFetch, idempotent }: HttpOptions,
  { signal, idempotencyKey: key, outdated }: Partial<AttemptContext>,
): Promise<Exchange> {
  const { method } = init;
  let headers: Headers;
  let response: Response;
  let content: string | Blob;
  let built = false;
  try {
    // A key among the shared headers would make all writes one, so only the request's own wins.
    const keyed = idempotent && key ? (idempotent === 'quoted' ? `"${key}"` : key) : undefined;
    headers = mergeHeaders(init.defaults, shared, { 'idempotency-key': keyed }, init.headers);
    const body = encodeBody(init.body, headers, key);
    const request: RequestInit = { method, headers, credentials, signal, body };
    // A Cache-Control header of our own would need a preflight. The one that this adds does not.
    if (outdated && /^(GET|HEAD)$/.test(method)) request.cache = 'no-cache';
    // fetch rejects alike for a bad URL and a dead network, and only the second is worth a retry.
    // A user's fetch may resolve relative URLs, and may run where there is no Request.
    const target = ownFetch ? new URL(url, 'http://localhost') : url;
    if (globalThis.Request) new Request(target, { ...request, signal: null });
    if (signal?.aborted) throw new Error('it was aborted');
    built = true;
    const fetcher = ownFetch ?? fetch;
    response = await (key ? fetchOrStop(fetcher, url, request) : fetcher(url, request));
    content = await readBody(response, init.responseType === 'blob');
  } catch (cause) {
    const detail = `${method} ${url} (${toPlainError(cause).message}).`;
    throw built
      ? Object.assign(new StrataError('network', `no full answer to ${detail}`), { lost: true })
      : new StrataError('bad-request', `cannot send ${detail} Check the URL, headers and body.`);
  }

  let body: unknown = content || null;
  try {
    // Some servers send a space or a line break where they have nothing to say.
    if (typeof content === 'string' && isJson(response))
      body = JSON.parse(content.trim() || 'null');
  } catch {
    // The status of a failure still tells what to do, as a 401 does.
    const message = `the answer to ${method} ${url} is not JSON.`;
    if (response.status !== 401) throw answerError('bad-answer', message, response, content);
  }
  return { response, body, sent: headers };
}
