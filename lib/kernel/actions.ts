import { checkOptions } from '../common/options';
import type { Definition } from './definition/definition';
import * as types from './draft/actionTypes';
import { cacheAction, type CacheAction } from './draft/actionTypes';
import { loadAction, type LoadOptions, type ResultOptions } from './loadAction';
import { mutateAction, type MutateOptions } from './mutateAction';
import { flatten, flattenEntities } from './normalize/flatten';
import type { Id } from './records/keys';
import type { Shape } from './records/shape';
import type { TransportAction } from './transportAction';
import type { DataOf, Entity, Patch, TypeName } from './typing';
import type { Position } from './write/lists';
import type { PatchPayload } from './write/patch';
import type { InvalidTarget, Target } from './write/targets';

type OneOrMany<T> = T | readonly T[];

type ShapeOf<Entities> = Shape<TypeName<Entities>>;

// An app's declarations can spell out a type of this file, but not one that the package shares.
type StaleTarget<Entities> = InvalidTarget<TypeName<Entities>>;

/** An entity and a list: that of a result, or a field of a parent entity. */
export type ListMember<Entities> = { type: TypeName<Entities>; id: Id } & (
  | { key: string; path?: OneOrMany<string> }
  | {
      [Name in TypeName<Entities>]: {
        parent: { type: Name; id: Id };
        path: FieldOf<Entities, Name> | readonly [FieldOf<Entities, Name>, ...string[]];
      };
    }[TypeName<Entities>]
);

type FieldOf<Entities, Name extends keyof Entities> = keyof Entity<Entities, Name> & string;

export interface CacheActions<Entities> {
  /**
   * Normalizes `data` as the server sent it, and keeps it as the result named `key`. With a shape
   * and no key, as for a push, it only merges the entities.
   */
  receive(
    options: (ResultOptions<ShapeOf<Entities>> | { shape: ShapeOf<Entities>; key?: never }) & {
      data: unknown;
    },
  ): CacheAction;
  /** Merges entities by field: absent keeps, `null` overwrites, a list replaces. */
  merge(entities: {
    [Name in keyof Entities]?: OneOrMany<Patch<Entity<Entities, Name>>>;
  }): CacheAction;
  remove(ids: { [Name in keyof Entities]?: OneOrMany<Id> }): CacheAction;
  /** Adds an entity to a list that lacks it, by default at the end. */
  insert(member: ListMember<Entities> & { position?: Position }): CacheAction;
  move(member: ListMember<Entities> & { position: Position }): CacheAction;
  /** Takes an entity out of one list, without deleting it. */
  detach(member: ListMember<Entities>): CacheAction;
  /** Changes plain fields of a result, such as a total. */
  patch(options: PatchPayload): CacheAction;
  /** Marks results, entities, whole types or endpoints stale; with no target, everything. */
  invalidate(...targets: StaleTarget<Entities>[]): CacheAction;
  /** Forgets everything, requests and queued writes included. */
  reset(): CacheAction;
  /** Keeps data in use until it is released as many times. */
  retain(...targets: Target<TypeName<Entities>>[]): CacheAction;
  release(...targets: Target<TypeName<Entities>>[]): CacheAction;
  /**
   * Expires and collects. `held` lists the keys of the results in use, and a result's `keepUnused`
   * starts at the first sweep that does not hold it. Without `sweeperMiddleware` writes carry no
   * time, so they start ageing at the next sweep.
   */
  sweep(now: number, options?: { held?: readonly string[] }): CacheAction;
  /** Fetches a result, unless it is fresh or on its way. */
  load<const S extends ShapeOf<Entities> | undefined = undefined>(
    options: LoadOptions<S>,
  ): TransportAction<typeof types.LOAD, DataOf<Entities, S>>;
  /** Shows a guess, sends a write, and merges the answer or takes the guess back. */
  mutate<const S extends ShapeOf<Entities> | undefined = undefined>(
    options: MutateOptions<S>,
  ): TransportAction<typeof types.MUTATE, DataOf<Entities, S>>;
}

export function createActions<Entities>(definition: Definition): CacheActions<Entities> {
  const plain = (type: string) => (payload: object) => cacheAction(definition, type, payload);
  const targeted =
    (type: string) =>
    (...targets: object[]) =>
      cacheAction(definition, type, { targets });

  return {
    receive(options) {
      checkOptions(options, 'receive()');
      const { shape, data } = options;
      const flat = shape !== undefined && flatten(definition, shape as Shape, data);
      const type = 'key' in options || shape === undefined ? types.RECEIVE : types.ANSWER;
      return cacheAction(definition, type, flat ? { ...options, ...flat } : options);
    },
    merge: (entities) =>
      cacheAction(definition, types.MERGE, flattenEntities(definition, entities)),
    remove: (ids) => cacheAction(definition, types.REMOVE, { ids }),
    insert: plain(types.INSERT),
    move: plain(types.MOVE),
    detach: plain(types.DETACH),
    patch: plain(types.PATCH),
    invalidate: targeted(types.INVALIDATE),
    reset: () => cacheAction(definition, types.RESET, {}),
    retain: targeted(types.RETAIN),
    release: targeted(types.RELEASE),
    sweep: (now, { held = [] } = {}) => cacheAction(definition, types.SWEEP, { now, held }),
    load: (options) => loadAction(definition, options as LoadOptions),
    mutate: (options) => mutateAction(definition, options as MutateOptions),
  };
}
