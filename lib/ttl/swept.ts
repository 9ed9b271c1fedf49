import type { CacheState } from '../kernel/records/state';

/**
 * Follows a probe or a sweep that changed something, where Redux DevTools records the store. DevTools
 * makes room in its history only for what it hides by type, so this shows in their place.
 */
export const SWEPT = 'strata/swept';

/** Whether data went stale or was collected. */
export const hasSwept = (before: CacheState, after: CacheState): boolean =>
  after.records !== before.records || after.usage?.now !== before.usage?.now;
