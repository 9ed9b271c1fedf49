import { buildCache } from '../core/buildCache';
import type { Cache } from '../core/cache';
import type { CacheConfig } from '../core/config';
import type { Driver } from '../drivers/driver';
import type { KeyDriver } from '../drivers/keyDriver';
import type { WrapDriver } from '../drivers/wrapDriver';
import { cycles } from '../features/cycles/cycles';
import { guesses } from '../features/guesses/guesses';
import { listEdits } from '../features/listEdits/listEdits';
import { lists } from '../features/lists/lists';
import { paging } from '../features/paging/paging';
import { relations } from '../features/relations/relations';
import { renames } from '../features/renames/renames';
import { requests } from '../features/requests/requests';
import { restoring } from '../features/restoring/restoring';
import { transactions } from '../features/transactions/transactions';
import type { CacheWith } from '../kernel/cache';

/** Describes a cache: its entity types and their links. It holds no data, so stores can share it. */
export function defineCache<Entities>(
  config: CacheConfig<Entities, KeyDriver<'cache'>>,
): Cache<Entities, KeyDriver<'cache'>>;
export function defineCache<Entities>(
  config: CacheConfig<Entities, WrapDriver>,
): Cache<Entities, WrapDriver>;
export function defineCache<Entities, D extends Driver = Driver>(
  config: CacheConfig<Entities, D>,
): Cache<Entities, D>;
export function defineCache<Entities>(config: CacheConfig<Entities, Driver>): CacheWith<Entities> {
  return buildCache('defineCache()', config, [
    requests(),
    transactions(),
    relations(),
    listEdits(),
    paging(),
    lists(),
    guesses(),
    renames(),
    cycles(),
    restoring(),
  ]);
}
