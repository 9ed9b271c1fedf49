import type { Cache } from '../core/cache';
import type { Definition } from '../kernel/definition/definition';
import type { Selectors } from '../selectors/createSelectors';

/** What the hooks of one cache share. `createHooks` puts the entity types on at the end. */
export interface HookContext {
  cache: Cache;
  definition: Definition;
  selectors: Selectors<Record<string, unknown>>;
  /** Selects a token that is replaced whenever the cache starts afresh. */
  selectOrigin(state: unknown): object;
}
