import { describe, StrataError } from '../../common/errors';
import { checkOptions } from '../../common/options';
import {
  checkSignIn,
  SIGN_IN_OPTIONS,
  statusError,
  withSignIn,
  type AttemptContext,
  type HttpError,
  type SignInOptions,
} from '../../plugin';
import { encodeRequest } from './encodeRequest';
import { signInRules } from './isUnauthorized';
import { socketFailure } from './socketFailure';
import { toAnswer } from './toAnswer';
import type { GraphQLRequest, Transport } from './transport';

/** The part of a `graphql-ws` or `graphql-sse` client that is used. */
export interface SocketClient {
  subscribe(
    request: GraphQLRequest,
    sink: { next(answer: unknown): void; error(cause: unknown): void; complete(): void },
    /** Only `graphql-sse` takes this. */
    on?: { connected(reconnected: boolean): void },
  ): () => void;
  /** Only `graphql-ws` has this. */
  on?(event: 'closed' | 'connected', listener: (event: unknown) => void): () => void;
}

/** Runs queries and mutations over a `graphql-ws` or `graphql-sse` client. */
export function socketTransport(client: SocketClient, options: SignInOptions = {}): Transport {
  if (typeof client?.subscribe !== 'function') {
    throw new StrataError(
      'bad-request',
      `socketTransport takes a client, but got ${describe(client)}. Pass createClient(...) of graphql-ws or graphql-sse.`,
    );
  }
  checkOptions(options, 'socketTransport()', SIGN_IN_OPTIONS);
  checkSignIn(options);

  return async (request, context) => {
    const encoded = encodeRequest(request);
    if (typeof encoded !== 'string') {
      const message = 'a socket cannot carry files. Send this operation through httpTransport.';
      throw new StrataError('bad-request', message);
    }

    async function ask() {
      const {
        error,
        body = error?.body,
        headers = new Headers(),
      } = await run(client, request, encoded as string, context);
      const status = error ? error.status : 200;
      // A socket that closes under an operation says nothing of whether it ran.
      const answer = status && !error?.lost ? { status, headers, body } : undefined;
      return { error, body, answer, toError: () => statusError(answer!, body) };
    }

    const { error, body } = await withSignIn(
      ask,
      signInRules(request.query),
      options,
      context ?? {},
    );
    if (error) throw error;
    const answer = toAnswer(body);
    if (answer) return answer;
    const message = `an answer needs "data" or "errors", but the socket gave ${describe(body)}.`;
    throw Object.assign(new StrataError('bad-answer', message), { body });
  };
}

interface Ending {
  body?: unknown;
  error?: HttpError;
  headers?: Headers;
}

/** Sends an operation once. */
function run(
  client: SocketClient,
  request: GraphQLRequest,
  encoded: string,
  context?: AttemptContext,
) {
  const signal = context?.signal;
  let dispose: (() => void) | undefined;
  let unlisten: (() => void) | undefined;
  // Only graphql-ws holds an operation back until it has a connection.
  const progress: Partial<AttemptContext> = context ?? {};
  progress.unsent = !!client.on;
  let abort!: () => void;
  return new Promise<Ending>((end) => {
    const resolve = (body: unknown) => end({ body });
    const reject = (error: HttpError, headers?: Headers) => end({ error, headers });
    const fail = (cause?: unknown) => socketFailure(cause, !progress.unsent, reject);
    abort = () => socketFailure(signal?.reason, true, reject);
    if (signal?.aborted) return abort();
    signal?.addEventListener('abort', abort);
    // graphql-ws would send it again on the next socket, even with no retries if this one closes
    // normally. It does not report a send, except by reading the payload.
    const payload = {
      ...JSON.parse(encoded),
      get query() {
        progress.unsent = false;
        unlisten ??= client.on?.('closed', fail);
        return request.query;
      },
    };
    dispose = client.subscribe(payload, {
      next: resolve,
      // graphql-ws reports request errors here, as a list.
      error: (cause) => (Array.isArray(cause) ? resolve({ errors: cause }) : fail(cause)),
      complete: fail,
    });
  }).finally(() => {
    signal?.removeEventListener('abort', abort);
    unlisten?.();
    dispose?.();
  });
}
