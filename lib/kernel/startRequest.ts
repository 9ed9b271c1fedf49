import type { UnknownAction } from 'redux';
import { describe, StrataError } from '../common/errors';
import type { Cache } from './defineCache';
import { definitionOf } from './definition/definition';
import { cacheAction, LOAD_STARTED, type CacheAction } from './draft/actionTypes';
import { metaOf, withStrataMeta } from './draft/meta';
import { requireCache } from './read/locate';
import { nextOrder } from './records/state';

/** An action that marks the start of a request of your own. Dispatch it, and keep it for `answerTo`. */
export function startRequest<Entities>(cache: Cache<Entities>, state: unknown): CacheAction {
  const definition = definitionOf(cache);
  const order = nextOrder(requireCache(definition, state));
  return withStrataMeta(cacheAction(definition, LOAD_STARTED, { keys: [] }), { order });
}

/** Dates an action from the start of its request, so that it undoes no later write or reset. */
export function answerTo<Action extends { type: string }>(
  start: CacheAction,
  action: Action,
): Action {
  const { order } = metaOf(start ?? {});
  if (order !== undefined) return withStrataMeta(action as Action & UnknownAction, { order });
  throw new StrataError(
    'bad-action',
    `answerTo() first takes what startRequest() returned, but got ${describe(start)}.`,
  );
}
