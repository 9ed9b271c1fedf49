import { EVERYTHING, SKEW, stampsOf, type Definition, type RestorePayload } from '../../plugin';
import type { Snapshot } from '../snapshot/snapshot';
import { toRestore } from '../snapshot/toRestore';

/**
 * What the reducer merges of a saved cache. A time in the future shows that the clock was wrong,
 * then or now. So it all yields to what the store has, and is stale unless the error is slight.
 */
export function toPayload(definition: Definition, saved: Snapshot, now: number): RestorePayload {
  let latest = saved.at;
  for (const { at } of saved.records.flatMap(stampsOf)) latest = Math.max(latest, at ?? 0);
  const doubt = latest > now + SKEW ? [{ key: EVERYTHING, order: Number.MAX_VALUE }] : [];
  const snapshot = { ...saved, marks: [...saved.marks, ...doubt] };
  const payload = toRestore(definition, snapshot, (time) => Math.min(time, now));
  return { ...payload, isPeer: true, isUndated: latest > now };
}
