import type { UnknownAction } from 'redux';
import { StrataError } from '../common/errors';
import { getOwn } from '../common/json';
import { checkFunction, checkOptions } from '../common/options';
import type { Enhancer } from '../drivers/enhance';
import { layer, type PlainReducer } from '../drivers/layer';
import { transactionOf } from '../optimistic/protocol';
import { otherCachesIn } from './beneath';
import type { CacheWith } from './cache';
import { definitionOf, noteReducer } from './definition/definition';
import { checkFeatures } from './definition/featureChecks';
import { isFor, isWrite, isReset, type CacheAction } from './draft/actionTypes';
import { writeConfirmed } from './draft/confirm';
import type { ReducerContext } from './draft/context';
import type { Draft } from './draft/draft';
import { metaOf } from './draft/meta';
import { portsOf } from './draft/ports';
import { readLazily } from './draft/readLazily';
import { noteStep } from './read/present';
import type { Id } from './records/keys';
import {
  emptyState,
  FORMAT,
  INITIAL,
  isCacheState,
  type CacheState,
  type Stamp,
} from './records/state';
import type { Entity, TypeName } from './typing';
import { writeActions } from './write/writers';

/** Reads an entity as it stands beneath the action being handled. */
export type Read<Entities> = <Name extends TypeName<Entities>>(
  type: Name,
  id: Id,
) => Entity<Entities, Name> | undefined;

export type Writes = CacheAction | readonly (CacheAction | Nothing)[] | Nothing;
type Nothing = false | null | undefined | void;

/** Annotate `action` with your own action type. A handler must be pure: it may run many times. */
export type Handler<Entities> = {
  handle(
    action: Record<'type' | 'payload' | 'meta' | 'error', never>,
    read: Read<Entities>,
  ): Writes;
}['handle'];

export interface EntitiesOptions<Entities> {
  /** Turns the app's own actions, by type, into cache actions. */
  on?: Record<string, Handler<Entities>>;
  /** Cache actions that fill a new cache. Whatever `persist` restores wins over them. */
  initial?: readonly CacheAction[];
}

/** Adds a normalized cache to a reducer's state, and keeps pending writes on top of it. */
export function withEntities<Entities, D>(
  cache: CacheWith<Entities, never, D>,
  options: EntitiesOptions<NoInfer<Entities>> = {},
): Enhancer<D, CacheState> {
  const definition = definitionOf(cache);
  checkOptions(options, 'withEntities()', ['on', 'initial']);
  const { on = {}, initial } = options;
  checkHandlerOptions(on);

  const concerns = (action: UnknownAction) =>
    isWrite(definition, action) || Object.hasOwn(on, action.type);

  const createContext = (): ReducerContext => ({
    definition,
    concerns,
    outer: {},
    write(draft, action) {
      if (isWrite(definition, action)) writeActions(draft, action);
      const handler = getOwn(on, action.type);
      if (handler)
        writeActions(draft, handler(action as never, readLazily(draft) as Read<Entities>));
    },
  });

  function create(context: ReducerContext): CacheState {
    const stamp = { order: INITIAL, at: null };
    const fill = (draft: Draft) => writeActions(draft, initial);
    return writeConfirmed(context, emptyState(definition.name), stamp, fill);
  }

  function reduce(context: ReducerContext, state: CacheState, action: UnknownAction): CacheState {
    const transaction = transactionOf(action);
    if (isFor(definition, action)) {
      if (isReset(action)) {
        const empty = { ...emptyState(definition.name, state.tick), resetAt: state.tick };
        return context.outer.afterReset?.(empty, state) ?? empty;
      }
      portsOf(context).checkAction?.(action);
    }
    const isConcerned = concerns(action);
    if (!transaction && !isConcerned) return state;

    const { now, order } = metaOf(action);
    const at = now == null ? null : Math.max(now, context.outer.earliestTime?.(state) ?? 0);
    if (transaction) {
      const { transact } = portsOf(context);
      if (!transact && isConcerned) checkFeatures(definition, { 'meta.optimistic': true });
      const next = transact?.(context, state, action, at);
      if (next || !isConcerned) return next ?? state;
    }

    const write = (draft: Draft) => context.write(draft, action);
    if (order !== undefined && order < (state.resetAt ?? 0)) return state;
    const ticked =
      order !== undefined && order > state.tick ? { ...state, tick: order + 1 } : state;
    const stamp: Stamp = { order: order ?? state.tick, at };
    if (stamp.order < state.tick && state.pending.length > 0) stamp.arrived = state.tick;
    return writeConfirmed(context, ticked, stamp, write);
  }

  const enhancer = (reducer: PlainReducer) => {
    const context = createContext();
    const beneath = otherCachesIn(reducer, definition);
    return layer(reducer, {
      driver: definition.driver,
      owner: context,
      isOwn: (part): part is CacheState =>
        isCacheState(part) && !beneath.includes(part.origin?.name),
      step(own, state, action) {
        const reduced = reduce(context, own ? adopt(context, own) : create(context), action);
        const next = noteStep(definition, action, own, reduced);
        noteReducer(definition, next);
        return [next, reducer(state, action)];
      },
    });
  };
  return enhancer as Enhancer<D, CacheState>;
}

function checkHandlerOptions(on: unknown): void {
  for (const [type, handler] of Object.entries(checkOptions(on, 'on'))) {
    checkFunction(handler, `on["${type}"]`);
  }
}

/** Fits a state that may have been saved by a store with other types, features or enhancers. */
function adopt(context: ReducerContext, state: CacheState): CacheState {
  const { name } = context.definition;
  if (state.strata !== FORMAT) {
    throw new StrataError(
      'unknown-format',
      `the state has format ${state.strata}, but this version reads format ${FORMAT}. Upgrade redux-strata.`,
    );
  }
  if (state.leases && !context.outer.afterWrite) {
    // Here they would fall behind, and later pass for whole.
    const { leases, ...rest } = state;
    state = rest;
  }
  // Nothing here could settle them.
  if (state.pending.length > 0 && !portsOf(context).transact)
    state = { ...state, pending: [], guessed: [] };
  if ((state.lists ?? state.listed) && !portsOf(context).followRows) {
    const { lists, listed, doubles, ...rest } = state;
    state = rest;
  }
  return state.origin.name === name ? state : { ...state, origin: { name } };
}
