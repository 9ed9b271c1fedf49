import { cacheAction, type CacheAction } from '../kernel/draft/actionTypes';
import { feature, type Feature } from '../kernel/feature';
import type { TypeName } from '../kernel/typing';
import type { Target } from '../kernel/write/targets';

export const RETAIN = 'strata/retain';
export const RELEASE = 'strata/release';
export const PROBE = 'strata/probe';
export const SWEEP = 'strata/sweep';

export interface ExpiryActions<Entities> {
  /** Keeps data in use until it is released as many times. */
  retain(...targets: Target<TypeName<Entities>>[]): CacheAction;
  release(...targets: Target<TypeName<Entities>>[]): CacheAction;
  /**
   * Expires and collects. `held` lists the keys of the results in use, and a result's `keepUnused`
   * starts at the first sweep that does not hold it. Without `sweeperMiddleware` writes carry no
   * time, so they start ageing at the next sweep.
   */
  sweep(now: number, options?: { held?: readonly string[] }): CacheAction;
}

/** `withTtl` can be added to any cache, so every one has these. */
export const expiryActions = (): Feature =>
  feature({
    name: 'expiryActions',
    actions: (definition): ExpiryActions<unknown> => ({
      retain: (...targets) => cacheAction(definition, RETAIN, { targets }),
      release: (...targets) => cacheAction(definition, RELEASE, { targets }),
      sweep: (now, { held = [] } = {}) => cacheAction(definition, SWEEP, { now, held }),
    }),
  });
