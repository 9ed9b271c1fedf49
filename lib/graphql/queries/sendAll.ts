import { deliver, type Send } from '../../plugin';
import { attempt, transportFor, type ClientContext } from '../context';
import type { Source } from '../document/compileOperation';
import type { Outgoing } from '../document/printOperation';
import type { GraphQLAnswer } from '../transports/transport';
import type { Fetch } from './fetch';
import { sendBatch } from './sendBatch';

interface Request {
  outgoing: Outgoing | undefined;
  fetch: Fetch;
  isOutdated?: boolean;
}

/**
 * Sends the requests of one tick, together where they share a transport. Gives an answer for each.
 * `onLongWait` hears of the failure that a long wait follows, and with none, of the wait's end.
 */
export function sendAll(
  context: ClientContext,
  requests: readonly Request[],
  onLongWait: (fetch: Fetch, cause?: unknown) => void,
): Promise<GraphQLAnswer>[] {
  const answers = requests.map(async (): Promise<GraphQLAnswer> => ({}));
  const groups = new Map<unknown, number[]>();
  requests.forEach(({ outgoing, fetch: { transport } }, index) => {
    if (!outgoing) return;
    // A directive on the operation would apply to the whole batch.
    const isAlone = !context.batch || outgoing.directives.length > 0;
    const group = isAlone ? index : transportFor(context, transport);
    if (!groups.get(group)?.push(index)) groups.set(group, [index]);
  });

  for (const indexes of groups.values()) {
    const fetches = indexes.map((index) => requests[index]!.fetch);
    const { transport } = fetches[0]!;
    const controller = new AbortController();
    const { signal } = controller;
    let wanted = fetches.length;
    const lose = () => --wanted === 0 && controller.abort();
    for (const fetch of fetches) void fetch.done.then((error) => error && lose());

    const send: Send<unknown> = (request, sendContext) =>
      attempt(transportFor(context, transport), request as Source, sendContext);
    send.isRepeatable = () => true;
    const outdated = indexes.some((index) => requests[index]!.isOutdated);
    let isWaitLong = false;
    function onWaiting(isWaiting: boolean, cause?: unknown) {
      if (isWaiting ? cause === undefined : !isWaitLong) return;
      isWaitLong = isWaiting;
      for (const fetch of fetches) onLongWait(fetch, cause);
    }
    const outgoing = { send, signal, outdated, onWaiting };
    sendBatch(
      (request) => deliver(context.network, { ...outgoing, request }) as Promise<GraphQLAnswer>,
      indexes.map((index) => requests[index]!.outgoing!),
    ).forEach((answer, at) => (answers[indexes[at]!] = answer));
  }
  return answers;
}
