import type { HttpOptions } from '../../plugin';
import { createHttpSender } from './createHttpSender';
import type { Transport } from './transport';

/** Sends operations by POST, following the GraphQL-over-HTTP draft. */
export function httpTransport(url: string | URL, options: HttpOptions = {}): Transport {
  const send = createHttpSender('httpTransport', url, options);
  const transport: Transport = (request, context) => send(request, context);
  transport.idempotent = !!options.idempotent;
  return transport;
}
