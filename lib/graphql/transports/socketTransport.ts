import { describe, StrataError } from '../../common/errors';
import type { AttemptContext } from '../../plugin';
import { encodeRequest } from './encodeRequest';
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
export function socketTransport(client: SocketClient): Transport {
  if (typeof client?.subscribe !== 'function') {
    throw new StrataError(
      'bad-request',
      `socketTransport takes a client, but got ${describe(client)}. Pass createClient(...) of graphql-ws or graphql-sse.`,
    );
  }

  return async (request, context) => {
    const encoded = encodeRequest(request);
    if (typeof encoded !== 'string') {
      const message = 'a socket cannot carry files. Send this operation through httpTransport.';
      throw new StrataError('bad-request', message);
    }

    const signal = context?.signal;
    let dispose: (() => void) | undefined;
    let unlisten: (() => void) | undefined;
    // Only graphql-ws holds an operation back until it has a connection.
    const progress: Partial<AttemptContext> = context ?? {};
    progress.unsent = !!client.on;
    let abort!: () => void;
    const body = await new Promise((resolve, reject) => {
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

    const answer = toAnswer(body);
    if (answer) return answer;
    const message = `an answer needs "data" or "errors", but the socket gave ${describe(body)}.`;
    throw Object.assign(new StrataError('bad-answer', message), { body });
  };
}
