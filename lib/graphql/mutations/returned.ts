import { isObject, toList, type Fields } from '../../common/json';
import {
  createdBy,
  idOfKey,
  isId,
  typeOfKey,
  type Created,
  type Returned,
  type StoredWrite,
} from '../../plugin';
import type { Selection } from '../document/plan';
import type { MutationRequest } from './mutationRequest';

/** The entities in an answer, outer ones first. */
export function entitiesIn(root: Selection, data: Fields): Returned[] {
  const found: Returned[] = [];
  const queue: [Selection, Fields, Pick<Returned, 'parent' | 'field'>][] = [[root, data, {}]];
  for (const [selection, fields, place] of queue) {
    const id = selection.idOf(fields);
    const parent = isId(id) && { type: selection.type.name, id, fields, ...place };
    if (parent) found.push(parent);
    for (const { isLeaf, alias, key, select } of selection.fields) {
      if (isLeaf) continue;
      for (const item of toList(fields[alias]).flat(Infinity).filter(isObject))
        queue.push([
          select(item.__typename as string),
          item,
          parent ? { parent, field: key } : place,
        ]);
    }
  }
  return found;
}

/** For a guess with one new entity, when the queue found no id for it among the uncached ones. */
export function soleCreated(write: StoredWrite, entities: Returned[]): Created[] {
  const [tempId, ...others] = createdBy(write);
  if (tempId === undefined || others.length > 0) return [];
  // A subscription may have brought the entity before the answer did.
  const key = write.touches.find((it) => idOfKey(it) === tempId);
  const fitting = entities.filter(({ type, parent }) => !parent && key && type === typeOfKey(key));
  if (new Set(fitting.map(({ id }) => id)).size === 1) return [{ tempId, id: fitting[0]!.id }];
  return (write.request as MutationRequest).inferred ? [{ tempId, id: tempId }] : [];
}
