import { isAction, type Middleware, type UnknownAction } from 'redux';
import { systemClock, type Clock } from '../common/clock';
import { StrataError } from '../common/errors';
import { checkOptions } from '../common/options';
import type { CacheWith } from '../kernel/cache';
import { definitionOf } from '../kernel/definition/definition';
import { cacheAction, isWrite } from '../kernel/draft/actionTypes';
import { metaOf, withStrataMeta } from '../kernel/draft/meta';
import { recordingOf, watchAction } from '../kernel/read/present';
import { PROBE, SWEEP } from './actions';
import { followCache } from './followCache';
import { createSweeper } from './sweeper';
import { hasSwept, SWEPT } from './swept';

export interface SweeperOptions {
  /** True for a store that renders one request on a server. It then sets no timer. */
  server?: boolean;
  clock?: Clock;
}

/** Stamps cache writes with the time, finds out what is in use, and sweeps when there is cause. */
export function sweeperMiddleware<Entities>(
  cache: CacheWith<Entities>,
  options: SweeperOptions = {},
): Middleware {
  const definition = definitionOf(cache);
  checkOptions(options, 'sweeperMiddleware()', ['server', 'clock']);
  const { server, clock = systemClock } = options;

  return (store) => {
    const followed = followCache(definition, store);
    const lacksTime = (action: unknown): action is UnknownAction =>
      isAction(action) && isWrite(followed.definition, action) && metaOf(action).now === undefined;

    const state = followed.find();
    if (state && !state.usage) {
      throw new StrataError(
        'missing-ttl',
        'sweeperMiddleware has nothing to sweep. Add withTtl(cache) outside withEntities(cache).',
      );
    }
    const sweeper = server ? undefined : createSweeper(followed, store, clock);

    return (next) => (action) => {
      const isRoutine = isAction(action) && (action.type === PROBE || action.type === SWEEP);
      const before = isRoutine ? followed.find() : undefined;
      const end = watchAction(followed.definition, store);
      try {
        return next(lacksTime(action) ? withStrataMeta(action, { now: clock.now() }) : action);
      } finally {
        end();
        sweeper?.notice();
        if (recordingOf(followed.definition, before) && hasSwept(before!, followed.find()!))
          store.dispatch(cacheAction(followed.definition, SWEPT, {}));
      }
    };
  };
}
