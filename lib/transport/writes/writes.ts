import { StrataError } from '../../common/errors';
import type { WritePromise } from '../../common/outcome';
import { toRequestError } from '../../common/requestError';
import type { MutateOptions } from '../../features/requests/mutateAction';
import { optionsOf, type TransportAction } from '../../features/requests/transportAction';
import { missingFeature } from '../../kernel/definition/featureChecks';
import { MUTATE } from '../../kernel/draft/actionTypes';
import { isOwn } from '../accounts';
import { contextOf, type TransportContext } from '../context';
import { wasReset } from '../delivery/failure';
import { meetCache, transportFeature, type TransportFeature } from '../feature';
import { abandon } from './abandon';
import { addWrite } from './addWrite';
import { countWrites, getWrites } from './getWrites';
import { pause } from './pause';
import { showAll, takeBack } from './showAgain';
import { withRealIds } from './withRealIds';
import { cacheOf, fromMutate, fromOptimistic } from './write';
import { createWriteQueue, type WriteQueue } from './writeQueue';

export interface WriteDispatch {
  <Data>(action: TransportAction<typeof MUTATE, Data>): WritePromise<Data>;
  <Action extends { type: string; meta: { isOptimistic: true } }>(action: Action): WritePromise;
}

/** A transport that has a write queue. */
export interface WritingContext extends TransportContext {
  queue: WriteQueue;
}

/** Queues `mutate` and `isOptimistic` actions, and sends them in order. */
export const writes = (): TransportFeature<'writes', WriteDispatch> =>
  transportFeature('writes', (context, { onWriteError }) => {
    const queue = createWriteQueue(context, onWriteError);
    (context as WritingContext).queue = queue;
    context.writes = {
      list: () => getWrites(queue),
      count: (owner) => countWrites(queue, owner),
      listeners: queue.changes.listeners,
      withRealIds: (request, send) => withRealIds(queue, request, send),
    };

    return {
      submit(action, next) {
        if (action.type !== MUTATE) return addWrite(queue, fromOptimistic(action), next);
        const definition = meetCache(context, action);
        const options = optionsOf<MutateOptions>(action);
        return addWrite(queue, fromMutate(definition, options), next, options.transform);
      },

      switchAccount() {
        const changed = new StrataError('account-changed', 'another account signed in first.');
        abandon(queue, ({ account }) => !isOwn(context.accounts, account), toRequestError(changed));
        queue.tempIds.clear();
        // The writes that nobody made stay, though the reset takes all guesses.
        const [kept, release] = [[...queue.items], pause(queue)];
        takeBack(queue, kept);
        return () => (queue.batch(() => showAll(queue, kept)), release());
      },

      reset(cache) {
        if (context.accounts.isSwitching) return;
        // The app's own actions belong to no cache, and go with any.
        abandon(queue, (write) => (cacheOf(write) ?? cache) === cache, wasReset().error);
        queue.tempIds.clear();
      },
    };
  });

/** The transport of a store, for a `user` that cannot do without its write queue. */
export function writingContextOf(
  store: { dispatch(action: never): unknown },
  user: string,
): WritingContext {
  const context = contextOf(store);
  if (context.writes) return context as WritingContext;
  throw missingFeature('writes', user, 'createTransport');
}
