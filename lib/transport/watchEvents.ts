import { cacheAction, INVALIDATE } from '../kernel/draft/actionTypes';
import type { TransportContext } from './context';
import { browserFocus, onReconnect } from './delivery/signals';
import type { TransportOptions } from './options';

/** Stale data that is in use is fetched again, so an event only has to make everything stale. */
export function watchEvents(
  context: TransportContext,
  { refetchOnFocus, refetchOnReconnect }: TransportOptions,
): void {
  const invalidate = () =>
    context.caches.forEach((definition) =>
      context.dispatch(cacheAction(definition, INVALIDATE, { targets: [] })),
    );
  if (refetchOnFocus) (refetchOnFocus === true ? browserFocus : refetchOnFocus)(invalidate);
  if (refetchOnReconnect) onReconnect(context.network.online, invalidate);
}
