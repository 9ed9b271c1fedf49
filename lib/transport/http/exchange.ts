import { StrataError, toPlainError, warn } from '../../common/errors';
import { toRequestError } from '../../common/requestError';
import type { AttemptContext } from '../delivery/send';
import { encodeBody, isJson, readBody } from './body';
import { answerError, statusError, tokenError } from './failures';
import { mergeHeaders, type HeaderValues } from './headers';
import { checkOrigins, originOf, pageOrigin, trustFor } from './origins';
import {
  checkSignIn,
  SIGN_IN_OPTIONS,
  withSignIn,
  type FromStore,
  type SignInOptions,
  type SignInRules,
} from './reauthorize';
import { fetchOrStop } from './redirects';

export interface HttpOptions extends SignInOptions {
  /** A function is called for each attempt, so that it can supply a fresh token. */
  headers?: HeaderValues | FromStore<HeaderValues | Promise<HeaderValues>>;
  /** The origins beside the API's own that get `headers`, and whose answers may mean "signed out". */
  trustedOrigins?: readonly string[];
  credentials?: RequestCredentials;
  fetch?: typeof fetch;
  /**
   * The server honours `Idempotency-Key`, so a write whose answer was lost can be sent again.
   * `'quoted'` puts the key in quotes, as the IETF draft does.
   */
  idempotent?: boolean | 'quoted';
}

export const HTTP_OPTIONS = [
  'headers',
  'trustedOrigins',
  ...SIGN_IN_OPTIONS,
  'credentials',
  'fetch',
  'idempotent',
];

export function checkHttpOptions(options: HttpOptions): void {
  checkSignIn(options);
  checkOrigins(options.trustedOrigins);
}

export interface HttpInit extends SignInRules {
  method: string;
  headers?: HeaderValues;
  body?: unknown;
  responseType?: 'blob';
  /** Its origin is the API's own. */
  base?: string;
  /** The headers that are sent unless the app has its own of those names. */
  defaults?: HeaderValues;
}

interface Exchange {
  response: Response;
  body: unknown;
  /** The request's headers. */
  sent: Headers;
  /** The answer means "signed out". */
  isTurnedAway?: boolean;
}

/** Makes an HTTP request and reads its whole answer, whatever the status. */
export async function exchange(
  url: string,
  init: HttpInit,
  options: HttpOptions,
  context: Partial<AttemptContext> = {},
): Promise<Exchange> {
  const isTrusted = trustFor(url, init.base, options.trustedOrigins);

  function mayShare(target: string) {
    if (isTrusted(target)) return true;
    if (process.env.NODE_ENV !== 'production') warnOfWithheld(target, options);
    return false;
  }

  async function ask() {
    const given = mayShare(url) ? options.headers : undefined;
    const shared = typeof given === 'function' ? await currentHeaders(given, context) : given;
    const { from, ...made } = await exchangeOnce(url, init, shared, mayShare, options, context);
    const { response, body } = made;
    const isOurs = isTrusted(url) && isTrusted(from);
    const answer = isOurs
      ? { status: response.status, headers: response.headers, body }
      : undefined;
    return { ...made, answer, toError: () => statusError(response, body) };
  }

  const last = await withSignIn(ask, init, options, context);
  const { response, body } = last;
  // That the user is signed out still tells what to do.
  if (last.isBroken && !last.isTurnedAway && response.status !== 401) {
    const message = `the answer to ${init.method} ${url} is not JSON.`;
    throw answerError('bad-answer', message, response, body);
  }
  // By the Idempotency-Key draft this may mean that the first attempt is still running.
  if (response.status === 409 && options.idempotent && context.idempotencyKey && context.repeated)
    throw Object.assign(statusError(response, body), { lost: true });
  return last;
}

type MakeHeaders = FromStore<HeaderValues | Promise<HeaderValues>>;

/** The account may sign out while its headers are being made. */
async function currentHeaders(headers: MakeHeaders, context: Partial<AttemptContext>) {
  for (;;) {
    const values = await callHeaders(headers, context);
    if (!context.isHeld?.()) return values;
    await context.hold!(Promise.resolve());
  }
}

async function callHeaders(
  headers: MakeHeaders,
  context: Partial<AttemptContext>,
): Promise<HeaderValues> {
  context.unsent = true;
  try {
    const values = await headers({ getState: () => context.getState?.() });
    context.unsent = false;
    return values;
  } catch (thrown) {
    // A token service's `errors` would pass for a GraphQL server's refusal of the write itself.
    const cause = { ...toRequestError(thrown), errors: undefined };
    throw tokenError(thrown, context.idempotencyKey !== undefined && cause) ?? thrown;
  }
}

// eslint-disable-next-line no-restricted-syntax -- A sender belongs to no cache.
const warned = /* @__PURE__ */ new WeakMap<HttpOptions, Set<string>>();

function warnOfWithheld(url: string, options: HttpOptions): void {
  const origin = originOf(url, pageOrigin());
  const origins = warned.get(options) ?? new Set();
  if (!options.headers || origins.has(origin)) return;
  warned.set(options, origins.add(origin));
  warn(
    'headers-withheld',
    `the sender's headers were not sent to ${origin}, which is not the API's origin. If it should get them, add it to trustedOrigins.`,
  );
}

async function exchangeOnce(
  url: string,
  init: HttpInit,
  shared: HeaderValues | undefined,
  mayShare: (url: string) => boolean,
  { credentials, fetch: ownFetch, idempotent }: HttpOptions,
  { signal, idempotencyKey: key, outdated }: Partial<AttemptContext>,
) {
  const { method } = init;
  let headers: Headers;
  let response: Response;
  let content: string | Blob;
  let built = false;
  let from = url;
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
    const onRedirect = (to: string, next: Headers) => {
      if (mayShare((from = to))) return;
      const own = mergeHeaders({ 'idempotency-key': keyed }, init.headers);
      // These two describe the request, which must still be understood.
      mergeHeaders(shared).forEach((_, name) => {
        if (!own.has(name) && name !== 'accept' && name !== 'content-type') next.delete(name);
      });
    };
    response = await (key ? fetchOrStop(fetcher, url, request, onRedirect) : fetcher(url, request));
    if (response.redirected && response.url) from = response.url;
    content = await readBody(response, init.responseType === 'blob');
  } catch (cause) {
    const detail = `${method} ${url} (${toPlainError(cause).message}).`;
    throw built
      ? Object.assign(new StrataError('network', `no full answer to ${detail}`), { lost: true })
      : new StrataError('bad-request', `cannot send ${detail} Check the URL, headers and body.`);
  }

  let body: unknown = content || null;
  let isBroken = false;
  try {
    // Some servers send a space or a line break where they have nothing to say.
    if (typeof content === 'string' && isJson(response))
      body = JSON.parse(content.trim() || 'null');
  } catch {
    isBroken = true;
  }
  return { response, body, sent: headers, from, isBroken };
}
