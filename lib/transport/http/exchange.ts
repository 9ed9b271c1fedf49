import { StrataError, toPlainError } from '../../common/errors';
import type { SendContext, SendFailure } from '../delivery/send';

type HeaderValues = Record<string, string>;

export interface HttpOptions {
  /** A function is called for each attempt, so that it can supply a fresh token. */
  headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>);
  credentials?: RequestCredentials;
  fetch?: typeof fetch;
  /** The server honours `Idempotency-Key`, so a write whose answer was lost can be sent again. */
  idempotent?: boolean;
}

export type HttpError = StrataError & SendFailure & { body?: unknown };

/** Makes one HTTP request and reads its whole answer, whatever the status. */
export async function exchange(
  url: string,
  init: { method: string; headers?: HeaderValues; body?: unknown },
  options: HttpOptions,
  { signal, idempotencyKey }: Partial<SendContext> = {},
): Promise<{ response: Response; body: unknown }> {
  const { method } = init;
  const { credentials, fetch: ownFetch } = options;
  const shared = typeof options.headers === 'function' ? await options.headers() : options.headers;

  let request: RequestInit;
  let response: Response;
  let text: string;
  let built = false;
  try {
    const headers = new Headers(shared);
    new Headers(init.headers).forEach((value, name) => headers.set(name, value));
    if (options.idempotent && idempotencyKey) headers.set('idempotency-key', idempotencyKey);
    request = { method, headers, credentials, signal, body: encode(init.body, headers) };
    // fetch rejects alike for a bad URL and a dead network, and only the second is worth a retry.
    // A user's fetch may resolve relative URLs where the platform's cannot.
    new Request(ownFetch ? new URL(url, 'http://localhost') : url, { ...request, signal: null });
    built = true;
    response = await (ownFetch ?? fetch)(url, request);
    text = await response.text();
  } catch (cause) {
    const detail = `${method} ${url} (${toPlainError(cause).message}).`;
    throw built
      ? Object.assign(new StrataError('network', `no full answer to ${detail}`), { lost: true })
      : new StrataError('bad-request', `cannot send ${detail} Check the URL, headers and body.`);
  }

  const isJson = /^[^;]*[/+]json\s*(;|$)/i.test(response.headers.get('content-type') ?? '');
  try {
    // Some servers send a space or a line break where they have nothing to say.
    return { response, body: isJson ? JSON.parse(text.trim() || 'null') : text || null };
  } catch {
    throw answerError('bad-answer', `the answer to ${method} ${url} is not JSON.`, response, text);
  }
}

/** The failure for an answer whose status the caller does not accept. */
export function statusError(response: Response, body: unknown): HttpError {
  const status = `${response.status} ${response.statusText}`.trim();
  return answerError('http-status', `the server answered ${status}.`, response, body);
}

/** A failure that keeps what the server said. */
export function answerError(
  code: string,
  message: string,
  { status, headers }: Response,
  body: unknown,
): HttpError {
  const after = headers.get('retry-after') ?? '';
  const wait = /^[\d.]+$/.test(after) ? +after * 1000 : Date.parse(after) - Date.now();
  const retry = Number.isFinite(wait) && { retryAfter: Math.max(wait, 0) };
  return Object.assign(new StrataError(code, message), { status, body }, retry);
}

function encode(body: unknown, headers: Headers): BodyInit | undefined {
  if (body == null) return undefined;
  // Only fetch knows the multipart boundary that belongs in this header.
  if (body instanceof FormData) headers.delete('content-type');
  const isRaw =
    typeof body === 'string' ||
    ArrayBuffer.isView(body) ||
    [FormData, Blob, URLSearchParams, ArrayBuffer].some((kind) => body instanceof kind);
  if (isRaw) return body as BodyInit;
  if (!headers.has('content-type')) headers.set('content-type', 'application/json');
  return JSON.stringify(body);
}
