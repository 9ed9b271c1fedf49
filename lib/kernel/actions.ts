import { checkOptions } from '../common/options';
import type { Definition } from './definition/definition';
import { checkFeatures } from './definition/featureChecks';
import {
  ANSWER,
  cacheAction,
  INVALIDATE,
  MERGE,
  RECEIVE,
  REMOVE,
  RESET,
  type CacheAction,
} from './draft/actionTypes';
import type { Id } from './records/keys';
import type { Shape } from './records/shape';
import type { Entity, Needs, Patch, TypeName } from './typing';
import type { InvalidTarget } from './write/targets';

export type OneOrMany<T> = T | readonly T[];

export type ShapeOf<Entities> = Shape<TypeName<Entities>>;

// An app's declarations can spell out a type of this file, but not one that the package shares.
type StaleTarget<Entities> = InvalidTarget<TypeName<Entities>>;

export type ResultOptions<S> = {
  key: string;
  /** Without a shape the data is kept as it is. */
  shape?: S;
  /** Adds the data to the result's lists, as its next page. */
  append?: boolean;
  /** How long the result stays fresh, in ms. */
  ttl?: number;
};

/** The actions of every cache. */
export interface KernelActions<Entities, Has = never> {
  /**
   * Normalizes `data` as the server sent it, and keeps it as the result named `key`. With a shape
   * and no key, as for a push, it only merges the entities.
   */
  receive(
    options: (ResultOptions<ShapeOf<Entities>> | { shape: ShapeOf<Entities>; key?: never }) & {
      data: unknown;
    } & Needs<Has, 'paging', 'append'>,
  ): CacheAction;
  /** Merges entities by field: absent keeps, `null` overwrites, a list replaces. */
  merge(entities: {
    [Name in keyof Entities]?: OneOrMany<Patch<Entity<Entities, Name>>>;
  }): CacheAction;
  remove(ids: { [Name in keyof Entities]?: OneOrMany<Id> }): CacheAction;
  /** Marks results, entities, whole types or endpoints stale; with no target, everything. */
  invalidate(...targets: StaleTarget<Entities>[]): CacheAction;
  /** Forgets everything, requests and queued writes included. */
  reset(): CacheAction;
}

export const kernelActions = (definition: Definition): KernelActions<unknown> => ({
  receive(options) {
    checkFeatures(definition, checkOptions(options, 'receive()'));
    const { shape } = options;
    if (shape !== undefined) definition.slotOf(shape);
    return cacheAction(
      definition,
      'key' in options || shape === undefined ? RECEIVE : ANSWER,
      options,
    );
  },
  merge: (entities) => cacheAction(definition, MERGE, { entities }),
  remove: (ids) => cacheAction(definition, REMOVE, { ids }),
  invalidate: (...targets) => cacheAction(definition, INVALIDATE, { targets }),
  reset: () => cacheAction(definition, RESET, {}),
});
