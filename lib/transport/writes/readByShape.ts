import { isObject, toList, type Fields } from '../../common/json';
import type { Definition } from '../../kernel/definition/definition';
import type { EntityType, Slot } from '../../kernel/definition/layout';
import { ANSWER, cacheAction } from '../../kernel/draft/actionTypes';
import { entityKey, idOfKey, isId, typeOfKey } from '../../kernel/records/keys';
import type { Returned } from './matchIds';
import type { Answer, WriteKind } from './settlement';
import { createdBy, type StoredWrite } from './write';

/** Reads an answer by the write's shape. */
export const readByShape: WriteKind['read'] = (write, data, definition, match) => {
  const { shape, replaces } = write;
  // Clients such as axios give empty text for an answer with no content.
  const isShaped = definition && shape !== undefined && data !== '';
  const actions = isShaped ? [cacheAction(definition, ANSWER, { shape, data })] : [];
  if (createdBy(write).length === 0 && replaces === undefined) return { data, actions };

  const returned = isShaped
    ? entitiesIn(definition.slotOf(shape), data)
    : plainEntities(write, data, definition);
  return { data, actions, created: match(returned), replaced: replacedBy(write, returned) };
};

const fieldsOf = (type: EntityType | undefined, value: Fields): Fields =>
  Object(type?.transform?.(value) ?? value);

/** Outer entities come first. */
export function entitiesIn(root: Slot, data: unknown): Returned[] {
  const found: Returned[] = [];
  const queue: [Slot, unknown, parent?: Returned, field?: string][] = [[root, data]];
  const seen = new Set<unknown>();
  for (const [slot, value, parent, field] of queue) {
    if (slot.item && Array.isArray(value)) {
      for (const item of value) queue.push([slot.item, item, parent, field]);
    }
    if (slot.only && isId(value)) {
      found.push({ type: slot.only.name, id: value, fields: {}, parent, field });
    }
    if (!isObject(value) || seen.has(value)) continue;
    seen.add(value);
    const layout = slot.layoutOf(value);
    const type = layout && 'idOf' in layout ? layout : undefined;
    const fields = fieldsOf(type, value);
    const id = type?.idOf(fields);
    const entity = isId(id) && { type: type!.name, id, fields, parent, field };
    if (entity) found.push(entity);
    for (const link of layout?.linksOf(fields) ?? []) {
      const inner = fields[link.field];
      queue.push(
        entity ? [link.slot, inner, entity, link.field] : [link.slot, inner, parent, field],
      );
    }
  }
  return found;
}

/** With no shape, the answer is taken for what the write created: one object, or a list of them. */
function plainEntities(write: StoredWrite, data: unknown, definition?: Definition): Returned[] {
  const key = write.touches.find((it) => idOfKey(it) === createdBy(write)[0]);
  const type = key === undefined ? undefined : definition?.findType(typeOfKey(key));
  return toList(data)
    .filter(isObject)
    .flatMap((value) => {
      const fields = fieldsOf(type, value);
      const id = type ? type.idOf(fields) : fields.id;
      return isId(id) ? { id, fields } : [];
    });
}

/** The outermost entity is the one, unless the guess shows that the id was another type's. */
function replacedBy(
  { replaces: from, touches }: StoredWrite,
  returned: Returned[],
): Answer['replaced'] {
  if (from === undefined) return undefined;
  const { type, id: to } =
    returned.find((it) => touches.includes(entityKey(it.type!, from))) ?? returned[0] ?? {};
  return type && `${to}` !== `${from}` ? { type, from, to: to! } : undefined;
}
