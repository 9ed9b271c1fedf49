import { checkOptions } from '../../common/options';
import { nameOfResult } from '../../entities/records/keys';
import { visible, type CacheState } from '../../entities/records/state';
import type { QueryOptions, QueryResult, QuerySelector, Reply } from '../client';
import type { ClientContext } from '../context';
import type { Document } from '../document/parseDocument';
import { toOperationError } from '../errors';
import { hasSameHooks } from '../read/reading';
import type { StillHolds } from '../read/stillHolds';
import type { Channels } from '../subscriptions/createChannels';
import { boundedMemo, toJson } from '../values';
import { SET_VARIABLES } from '../write/actions';
import { changesOf, functionsOf } from './bind';
import { createFlights } from './createFlights';
import { createWatchers } from './createWatchers';
import { evaluate, type Demand } from './evaluate';
import type { Watcher } from './watcher';

const NO_OPTIONS: QueryOptions = {};

/** The entries of both, and `given` itself if it has them all. */
const join = <T extends object>(old: T | undefined, given: T | undefined) =>
  old && given && Object.keys(old).some((name) => !(name in given))
    ? { ...old, ...given }
    : (given ?? old);

/** `query`, `fetch` and their selector, and the life of the watchers behind them. */
export function createQueries(context: ClientContext, channels: Channels, stillHolds: StillHolds) {
  const flights = createFlights(context);
  const evaluator = { context, flights, stillHolds };
  const refusals = boundedMemo<QueryResult>(100);
  let turn = 0;
  let latest: CacheState | undefined;

  const watchers = createWatchers(
    context,
    (self) => ({
      refetch: () => settle(self(), 'force').catch(toReply),
      setVariables(given) {
        const watcher = self();
        const old = changesOf(context.cacheState(), watcher);
        const current = { ...watcher.binding!.plan.variables, ...old };
        const changes = checkOptions(
          (typeof given === 'function' ? given(current) : given) ?? {},
          'setVariables()',
        );
        context.tell(SET_VARIABLES, {
          key: watcher.changesKey,
          changes: toJson({ ...old, ...changes }),
        });
        // With nothing subscribed, the request would otherwise wait for the next call of `query`.
        if (!watcher.isForgotten) read(watcher, context.cacheState());
      },
    }),
    (it) =>
      it.turn < turn - 1 && !it.pins && !it.options.mutationHandlers && !it.reading?.channels.size,
  );

  /** Takes on a call's options. Callers share a watcher, so a handler stays until its name is given again. */
  function adopt(watcher: Watcher, options: QueryOptions) {
    const { reading, options: old } = watcher;
    const mutationHandlers = join(old.mutationHandlers, options.mutationHandlers);
    const customMutations = join(old.customMutations, options.customMutations);
    const isComplete =
      mutationHandlers === options.mutationHandlers && customMutations === options.customMutations;
    watcher.options = isComplete ? options : { ...options, mutationHandlers, customMutations };
    const mustForce = options.forceFetch && !watcher.hasForced;
    if (
      mustForce ||
      (reading && !hasSameHooks(reading, options)) ||
      functionsOf(watcher).length > 0
    )
      watcher.state = undefined;
  }

  function read(watcher: Watcher, state: CacheState): QueryResult {
    const { state: last, reading } = watcher;
    if (state !== latest) [latest, turn] = [state, turn + 1];
    watcher.turn = turn;
    if (last === state) return watcher.result!;
    if (last && last.usage === state.usage && !watcher.isVolatile && stillHolds(reading!, state)) {
      watcher.state = state;
      return watcher.result!;
    }

    const result = evaluate(evaluator, watcher, state, 'watch');
    watcher.readAt = context.network.clock.now();
    watcher.isProbed ||= !!state.usage?.probing;
    if (!watcher.options.localOnly)
      channels.follow(watcher, watcher.reading, watcher.options.subscriber);
    // With nothing subscribed, as on a server, nobody else would ask for the fields that wait.
    const flight = watcher.reading!.waits && flights.get(watcher.binding!.key);
    if (flight)
      context.track(
        flight.done
          .then((reset) => reset || read(watcher, context.cacheState()))
          .catch(console.error),
      );
    return result;
  }

  /** Waits until a watcher has all that it can get. */
  async function settle(watcher: Watcher, first: Demand): Promise<Reply> {
    for (let demand = first; ;) {
      const { data, error, status } = evaluate(evaluator, watcher, context.cacheState(), demand);
      const { key } = watcher.binding!;
      const flight = flights.get(key);
      watcher.state = undefined;
      watcher.turn = turn;
      if (!flight && (demand !== 'peek' || status !== 'loading'))
        return { data: error && error.kind !== 'field' ? undefined : data, error };

      const reset = await flight?.done;
      if (reset) return { data: undefined, error: reset };
      // The answer may have given a value to a variable, and so made another query of this one.
      evaluate(evaluator, watcher, context.cacheState(), 'peek');
      demand = flight && watcher.binding!.key === key ? 'peek' : 'fetch';
    }
  }

  /** The result of a call whose document or options are wrong. */
  function refuse(thrown: unknown): QueryResult {
    const cause = toOperationError(thrown, 'request');
    return refusals(cause.message, () => {
      const error = context.reshape(cause);
      const refetch = async () => ({ data: undefined, error });
      return {
        data: {},
        status: 'error',
        error,
        stale: false,
        pageInfo: {},
        resultKey: '',
        setVariables() {},
        refetch,
      };
    });
  }

  function toReply(thrown: unknown): Reply {
    return { data: undefined, error: refuse(thrown).error };
  }

  function obtain(document: Document, options: QueryOptions): Watcher | QueryResult {
    try {
      return watchers.obtain(document, options);
    } catch (thrown) {
      return refuse(thrown);
    }
  }

  function select(
    found: Watcher | QueryResult,
    options: QueryOptions,
    root?: unknown,
  ): QueryResult {
    if ('status' in found) return found;
    if (found.options !== options) adopt(found, options);
    return read(found, context.cacheState(root));
  }

  function leave(watcher: Watcher) {
    channels.follow(watcher);
    watcher.hasForced = watcher.wasProbed = false;
    watcher.state = undefined;
  }

  return {
    query: (document: Document, options = NO_OPTIONS) => select(obtain(document, options), options),

    async fetch(document: Document, options = NO_OPTIONS): Promise<Reply> {
      try {
        const watcher = watchers.obtain(document, options);
        adopt(watcher, options);
        const reply = settle(watcher, options.forceFetch ? 'force' : 'fetch');
        context.track(reply.catch(() => {}));
        return await reply;
      } catch (thrown) {
        return toReply(thrown);
      }
    },

    makeSelector(document: Document, options = NO_OPTIONS): QuerySelector {
      let found = obtain(document, options);
      const current = () =>
        'status' in found || !found.isForgotten ? found : (found = obtain(document, options));
      return Object.assign((root: unknown) => select(current(), options, root), {
        hasData: () => !('status' in found) && found.hasData,
        pending: () =>
          'status' in found ? undefined : flights.get(found.binding?.key ?? '')?.done,
        retain() {
          const watcher = current();
          if ('status' in watcher) return () => {};
          let isHeld = true;
          watcher.pins++;
          return () => {
            if (isHeld) watcher.pins--;
            isHeld = false;
            // StrictMode mounts again at once, and that must not end a subscription.
            queueMicrotask(() => watcher.pins === 0 && leave(watcher));
          };
        },
      });
    },

    /** The queries that mutations keep up to date, those read last first. */
    active: (): Watcher[] =>
      watchers
        .all()
        .filter(({ binding }) => binding && !binding.invalid)
        .reverse()
        .sort((a, b) => b.turn - a.turn),

    afterSweep(held: readonly string[]) {
      const state = context.cacheState();
      const { retained = {}, keepUnused } = state.usage ?? {};
      watchers.forget((watcher) => {
        const key = watcher.binding?.key ?? '';
        const isKept = key in retained || held.includes(nameOfResult(key));
        const { isProbed } = watcher;
        watcher.wasProbed ||= isProbed;
        watcher.isProbed = false;
        if (isKept) read(watcher, state);
        if (isKept || isProbed || watcher.pins > 0 || flights.get(key)) return false;

        const isUnread = context.network.clock.now() - watcher.readAt >= (keepUnused ?? Infinity);
        const isGone = isUnread && !visible(state, key);
        if (watcher.wasProbed || isUnread) leave(watcher);
        return isGone;
      });
    },

    reset() {
      flights.abort();
      const state = context.cacheState();
      // Mounted readers have already seen the empty cache, and what they asked for was just dropped.
      watchers.forget((watcher) => {
        const isMounted = watcher.state === state || watcher.pins > 0;
        leave(watcher);
        if (isMounted) read(watcher, state);
        return !isMounted;
      });
    },
  };
}
