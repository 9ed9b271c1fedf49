import {
  apply,
  cacheAction,
  createdBy,
  idOfKey,
  lookup,
  MUTATE,
  REMOVE,
  requireCache,
  restore,
  typeOfKey,
  type StoredWrite,
} from '../../plugin';
import type { PersistContext } from '../storage/context';

/** Puts stored writes back in the queue, with their guesses. */
export function resume(context: PersistContext, writes: StoredWrite[]): void {
  const { definition } = context;
  const { aliases, records } = requireCache(definition, context.getState());
  // The cache is saved first, so it may know that a create is done while the queue does not.
  const unsettled = writes.filter(
    (write) => !createdBy(write).some((temp) => lookup(aliases, temp)),
  );

  // A cache's name comes from its types, so an older version of the app may have used another.
  const readdress = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(readdress);
    const { type, payload } = Object(value) as { type?: string; payload?: { actions?: unknown } };
    if (!type?.startsWith?.('strata/')) return value;
    const nested = type === MUTATE && { actions: readdress(payload?.actions) };
    return { ...(value as object), ...cacheAction(definition, type, { ...payload, ...nested }) };
  };
  restore(
    context.queue,
    unsettled.map((write) => ({
      ...write,
      action: readdress(write.action) as typeof write.action,
    })),
  );

  // These guesses are older than they now look, and must not bring back what was deleted since.
  const revived = new Set(unsettled.flatMap(({ revives = [] }) => revives));
  for (const key of new Set(unsettled.flatMap(({ touches }) => touches))) {
    if (lookup(records, key)?.row !== null || revived.has(key)) continue;
    apply(context, cacheAction(definition, REMOVE, { ids: { [typeOfKey(key)]: idOfKey(key) } }));
  }
}
