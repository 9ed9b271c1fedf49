import type { UnknownAction } from 'redux';
import { describe, StrataError } from '../../common/errors';
import type { CacheWith } from '../../kernel/cache';
import { definitionOf } from '../../kernel/definition/definition';
import { requireFeature } from '../../kernel/definition/featureChecks';
import { cacheAction, type CacheAction } from '../../kernel/draft/actionTypes';
import { metaOf, withStrataMeta } from '../../kernel/draft/meta';
import { requireCache } from '../../kernel/read/locate';
import { nextOrder } from '../../kernel/records/state';
import { LOAD_STARTED } from './actionTypes';

/** An action that marks the start of a request of your own. Dispatch it, and keep it for `answerTo`. */
export function startRequest<Entities>(
  cache: CacheWith<Entities, 'requests'>,
  state: unknown,
): CacheAction {
  const definition = definitionOf(cache);
  requireFeature(definition, 'requests', 'startRequest()');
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
