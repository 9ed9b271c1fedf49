import { getOwn, type Fields } from '../../common/json';
import {
  distinctLifetimes,
  entityKey,
  listOf,
  type EntityType,
  type Link,
  type Slot,
} from '../../plugin';
import { possibleTypes, ROOT_ID, type Model } from '../model';
import { nodeTypeOf } from '../paging/listKind';
import type { TypeRef } from '../schema/typeRef';

/** A type's lifetimes, as its options give them. */
export interface Lifetimes {
  ttl: number | undefined;
  fieldTtl: ReadonlyMap<string, number>;
}

/** A stored key is the field's name, then its arguments and so on. Notes about pages have no name. */
const nameOfField = (key: string) => /^\w*/.exec(key)![0];

export const allLifetimes = ({ ttl, fieldTtl }: Lifetimes): number[] => [
  ttl ?? Infinity,
  ...fieldTtl.values(),
];

/** Describes a schema type to the kernel. Its links follow from the keys that a row has. */
export function createEntityType(
  model: Model,
  name: string,
  configured: ReadonlyMap<string, Lifetimes>,
): EntityType {
  const { schema, ttlFieldName, definition } = model;
  const fixedFields = ['__typename', ...(model.idFieldsOf(name) ?? [])];
  const own = configured.get(name);
  const ttl = own?.ttl ?? definition.ttl;
  const fieldTtl = new Map(own?.fieldTtl);
  /** The lifetimes that the objects in a field bring with them. */
  const innerTtl = new Map<string, number>();
  const links = new Map<string, Link | undefined>();

  for (const { name: field, type } of schema.type(name)!.fields.values()) {
    // An embedded object has no times of its own, so the field that holds it ages in its place.
    const embedded = configured.get(type.name);
    if (embedded && !model.idFieldsOf(type.name) && !fieldTtl.has(field))
      innerTtl.set(field, Math.min(...allLifetimes(embedded)));
    links.set(
      field,
      schema.type(type.name)?.composite ? { field, slot: slotOf(model, type) } : undefined,
    );
  }
  // Nodes are stored in edges, even where the schema has none.
  const node = !links.has('edges') && nodeTypeOf(model, name);
  if (node) {
    const layout = { linksOf: () => [{ field: 'node', slot: slotOf(model, node) }] };
    const edge = { label: 'an edge', names: [], layoutOf: () => layout };
    links.set('edges', { field: 'edges', slot: listOf(edge) });
  }
  const lifetimes = distinctLifetimes([ttl, ...fieldTtl.values(), ...innerTtl.values()]);
  for (const field of [...fixedFields, '']) fieldTtl.set(field, Infinity);

  function linkOf(field: string): Link | undefined {
    if (links.has(field)) return links.get(field);
    const link = links.get(nameOfField(field));
    return link && { field, slot: link.slot };
  }

  function serverTtl(row: Fields): number | undefined {
    const given = ttlFieldName && getOwn(row, ttlFieldName);
    return typeof given === 'number' && given >= 0 ? given : undefined;
  }

  return {
    name,
    prefix: entityKey(name, ''),
    fixedFields,
    linkOf,
    linksOf(row) {
      const found: Link[] = [];
      for (const field in row) {
        const link = linkOf(field);
        if (link) found.push(link);
      }
      return found;
    },
    idOf: (entity) => (name === schema.roots.query ? ROOT_ID : model.idOf(name, entity)),
    ttlOf(key, row, asked) {
      const field = nameOfField(key);
      const usual = own?.ttl ?? asked ?? ttl;
      const inner = innerTtl.get(field);
      const stated = inner === undefined ? (serverTtl(row) ?? usual) : Math.min(inner, usual);
      return Math.min(fieldTtl.get(field) ?? stated, asked ?? Infinity);
    },
    lifetimesOf(row) {
      const given = serverTtl(row);
      return given === undefined ? lifetimes : distinctLifetimes([given, ...lifetimes]);
    },
  };
}

/** Types are opened only when a value is met, since one of them can lead to the whole schema. */
function slotOf(model: Model, { name, item }: TypeRef): Slot {
  if (item) return listOf(slotOf(model, item));
  const names = possibleTypes(model, name);
  const isObject = names[0] === name;
  return {
    label: name,
    names,
    layoutOf: ({ __typename }) =>
      model.entityType(names.includes(__typename as string) ? (__typename as string) : name),
    get only() {
      return isObject ? model.entityType(name) : undefined;
    },
  };
}
