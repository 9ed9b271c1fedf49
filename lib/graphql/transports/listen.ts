import type { SocketClient } from './socketTransport';

type Subscribe = Parameters<SocketClient['subscribe']>;

/** Subscribes, and calls `onReconnect` each time that the client resumes on a new connection. */
export function listen(
  client: SocketClient,
  request: Subscribe[0],
  sink: Subscribe[1],
  onReconnect: () => void,
): () => void {
  const dispose = client.subscribe(request, sink, {
    connected: (reconnected) => reconnected && onReconnect(),
  });
  // graphql-ws does not call it a retry when the server closed the last socket normally.
  let wasClosed = false;
  const stops = [
    client.on?.('closed', () => (wasClosed = true)),
    client.on?.('connected', () => wasClosed && onReconnect()),
    dispose,
  ];
  return () => stops.splice(0).forEach((stop) => stop?.());
}
