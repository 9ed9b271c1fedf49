import { tempIdsIn } from '../../features/transactions/tempId';
import type { WriteQueue } from '../writes/writeQueue';

/** Sends a load once the creates that it mentions have ended. Rejects if one of them failed. */
export function withRealIds(
  queue: WriteQueue,
  given: unknown,
  send: (request: unknown) => Promise<unknown>,
): Promise<unknown> {
  const { lanes, pauses, tempIds } = queue;
  const request = tempIds.withRealIds(given);
  const mentions = [...tempIdsIn(request)];
  // While the queue is paused, a create or its real id may yet come from storage.
  const [pause] = mentions.length > 0 ? pauses : [];
  const wait = mentions.map(lanes.holderOf).find(Boolean)?.outcome ?? pause;
  if (wait) return wait.then(() => withRealIds(queue, request, send));
  const error = tempIds.failureFor(mentions, 'load');
  return error ? Promise.reject(error) : send(request);
}
