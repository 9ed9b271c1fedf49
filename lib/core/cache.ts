import type { ListActions } from '../features/listEdits/listEdits';
import type { RequestActions } from '../features/requests/requests';
import type { KernelActions } from '../kernel/actions';
import type { CacheWith } from '../kernel/cache';
import type { ExpiryActions } from '../ttl/actions';

type With<Has, Name, Actions> = Name extends Has ? Actions : unknown;

export type CreatedActions<Entities, Has, Own> = KernelActions<Entities, Has> &
  ExpiryActions<Entities> &
  With<Has, 'requests', RequestActions<Entities, Has>> &
  With<Has, 'listEdits', ListActions<Entities>> &
  Own;

/** A cache with the features that `Has` names, and the `Own` actions of an app's. */
export interface CreatedCache<
  Entities,
  Has extends string,
  D = unknown,
  Own = unknown,
> extends CacheWith<Entities, Has, D> {
  readonly actions: CreatedActions<Entities, Has, Own>;
}

export interface CacheActions<Entities>
  extends
    KernelActions<Entities, string>,
    ExpiryActions<Entities>,
    RequestActions<Entities, string>,
    ListActions<Entities> {}

/** A cache with every feature. */
export interface Cache<Entities = Record<string, unknown>, D = unknown> extends CacheWith<
  Entities,
  string,
  D
> {
  readonly actions: CacheActions<Entities>;
}
