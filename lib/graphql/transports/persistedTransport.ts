import type { HttpOptions } from '../../plugin';
import { createHttpSender } from './createHttpSender';
import { encodeRequest, type Params } from './encodeRequest';
import { hasRun, lacksDocument, mayWantText, wantsText } from './hashOutcome';
import { isQuery } from './isUnauthorized';
import { sha256 } from './sha256';
import type { GraphQLAnswer, Transport } from './transport';

interface PersistedOptions extends HttpOptions {
  /** The server has every document already, from `trustedDocuments`, so it is sent no text unless it knows no hashes at all. */
  trusted?: boolean;
  /** Sends the hash of a query by GET, so that a CDN can keep the answer. */
  get?: boolean;
  /** Gives the SHA-256 of a document in hexadecimal, where there is no `crypto.subtle`. */
  hash?(text: string): string | Promise<string>;
}

/** Longer URLs are refused by some proxies. */
const LONGEST_URL = 2000;

/** Sends the hash of a document in place of its text, and the text if the server asks for it. */
export function persistedTransport(url: string | URL, options: PersistedOptions = {}): Transport {
  const send = createHttpSender('persistedTransport', url, options, ['trusted', 'get', 'hash']);
  const { trusted, get, hash = sha256 } = options;
  /** Unset until the server has shown it. */
  let knowsHashes: boolean | undefined;

  const transport: Transport = async (request, context) => {
    const { query, ...rest } = request;
    // A mutation goes out once: a second request would repeat its files and its idempotency key.
    if (knowsHashes === false || !(trusted || isQuery(query))) return send(request, context);

    const extensions = { persistedQuery: { version: 1, sha256Hash: await hash(query) } };
    const params = { ...rest, extensions };
    const target = get && isQuery(query) ? toUrl(`${url}`.split('#')[0]!, params) : undefined;
    let isSignedOut = false;
    const first = send(request, context, params, target, () => (isSignedOut = true));

    // Servers say it under any status, so it may come as an answer or as a failure.
    const outcome: GraphQLAnswer = await first.catch(Object);
    if (hasRun(outcome) || lacksDocument(outcome)) {
      knowsHashes = true;
      return hasRun(outcome) || trusted ? first : send(request, context, { ...params, query });
    }
    const isWorthTrying = !trusted && !knowsHashes && !isSignedOut && mayWantText(outcome);
    if (!wantsText(outcome) && !isWorthTrying) return first;
    const answer = await send(request, context);
    if (hasRun(answer)) knowsHashes = false;
    return answer;
  };
  transport.idempotent = !!options.idempotent;
  return transport;
}

/** Gives undefined for a request that does not fit in a URL. */
function toUrl(base: string, params: Params): string | undefined {
  const json = encodeRequest(params);
  if (typeof json !== 'string') return undefined;
  const pairs = Object.entries(JSON.parse(json)).map(
    ([name, value]) =>
      `${name}=${encodeURIComponent(typeof value === 'string' ? value : JSON.stringify(value))}`,
  );
  const url = base + (base.includes('?') ? '&' : '?') + pairs.join('&');
  return url.length <= LONGEST_URL ? url : undefined;
}
