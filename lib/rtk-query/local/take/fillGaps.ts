import { diff, INITIAL, lookup, SWEEP, type CacheState } from '../../../plugin';
import { attempt, type Step } from '../../api/context';
import { forEachEntity, type VisitEntity } from '../../api/data';
import type { LocalContext } from '../endpoints';
import { readersOf, type Readers } from '../readers';
import { copiesIn, store } from './store';

/**
 * Gives the cache an entry's copy of an entity that it lacks and needs: a row that the app patched in
 * and a new guess is about, or one that the reset of another api has taken.
 */
export function fillGaps(context: LocalContext, readers: Readers, state: CacheState, step: Step) {
  const { action, before = state } = step;
  const wanted =
    state.pending.length > before.pending.length ? [...state.pending.at(-1)!.reads] : [];
  if (state.entities < before.entities && action.type !== SWEEP)
    diff(before.records, state.records, (key) => wanted.push(key));
  const missing = new Set(wanted.filter((key) => !lookup(state.records, key)));

  let filled = state;
  for (const holder of new Set([...missing].flatMap((key) => [...readersOf(readers, key)]))) {
    const { endpoint, slot, data } = readers.byEntry.get(holder)!;
    const inData = (visit: VisitEntity) =>
      forEachEntity(slot, data, (key, ...rest) => missing.has(key) && visit(key, ...rest));
    filled =
      attempt(endpoint.name, () => store(context, filled, INITIAL, copiesIn(inData))) ?? filled;
  }
  return filled;
}
