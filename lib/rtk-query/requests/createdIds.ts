import {
  entitiesIn,
  entityKey,
  idOfKey,
  isTempId,
  lookup,
  matchIds,
  visible,
  type CacheState,
  type Created,
  type Returned,
  type Shape,
} from '../../plugin';
import type { ApiContext } from '../api/context';

/** Finds in a mutation's answer the real ids of the temporary entities that its guess brought. */
export function createdIds(
  { definition }: ApiContext,
  state: CacheState,
  requestId: string,
  answer: { shape: Shape; data: unknown },
): Created[] {
  const { pending, records } = state;
  const own = pending.find(({ id }) => id === requestId)!;
  const isNew = (key: string) =>
    isTempId(idOfKey(key)) &&
    !lookup(records, key) &&
    pending.find(({ writes }) => writes.includes(key)) === own;
  const touches = own.writes.filter(isNew);
  if (touches.length === 0) return [];

  const ids = touches.map(idOfKey);
  const guessed = new Map(touches.map((key) => [idOfKey(key), visible(state, key)?.row ?? {}]));
  const write = ids.length === 1 ? { touches, creates: ids } : { touches, nested: ids };
  const isCached = ({ type, id }: Returned) => !!lookup(records, entityKey(type!, id))?.row;
  const returned = entitiesIn(definition.slotOf(answer.shape), answer.data);
  return matchIds({ write, guessed }, returned, isCached);
}
