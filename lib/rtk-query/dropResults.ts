import { collect, forEachTarget, itemsOf, lookup, resultKey, type CacheState } from '../plugin';
import { resultName, type ApiContext } from './context';

/**
 * Deletes at once the api's results and whatever only they reached. An app resets its api when the
 * user changes, and the old user's fields must not turn up in the new one's entries.
 */
export function dropResults(context: ApiContext, state: CacheState): CacheState {
  const prefix = resultKey(resultName(context, ''));
  const isOwn = (key: string) => key.startsWith(prefix);
  const keys = new Set(
    itemsOf(state.records)
      .map(({ key }) => key)
      .filter(isOwn),
  );
  for (const key of keys) {
    forEachTarget(context.definition, lookup(state.records, key), (target) => keys.add(target));
  }
  const { held = [], retained = {} } = state.usage ?? {};
  const inUse = new Set([...held.filter((key) => !isOwn(key)), ...Object.keys(retained)]);
  const ended = [...keys].filter((key) => !inUse.has(key)).map((key) => ({ key, since: null }));
  // Without `withTtl` nothing else is ever collected, so all the rest counts as in use.
  const isKept = (key: string) => inUse.has(key) || (!state.leases && !keys.has(key));
  return collect(context, state, ended, { has: isKept });
}
