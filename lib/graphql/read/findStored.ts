import { getOwn, isObject, toList, type Fields } from '../../common/json';
import { entityKey, isId, realId, stampOf, type Entry } from '../../plugin';
import { CONTEXT } from '../document/createPlan';
import type { Field } from '../document/plan';
import { possibleTypes } from '../model';
import { FAILED } from '../write/patch';
import { depend, type Reading } from './reading';

/** The stored form of a field that is not paged. */
export function findStored(reading: Reading, field: Field, source: Fields, entry?: Entry): unknown {
  const stored = getOwn(source, field.key);
  if (stored !== undefined) return stored;
  if (field.isNodes) {
    const { edges } = source;
    // An edge whose node failed holds none.
    const nodeOf = (edge: unknown) =>
      isObject(edge) ? ('node' in edge ? edge.node : FAILED) : edge;
    return Array.isArray(edges) ? edges.map(nodeOf) : edges;
  }
  if (field.owner.isRoot) return lookUp(reading, field);
  if (!entry || reading.plan.operation.kind !== 'fragment') return undefined;

  // A fragment has no operation, and so takes what came last under the directives of any.
  depend(reading, entry.key);
  const keys = Object.keys(source).filter((key) => key.startsWith(field.key + CONTEXT));
  const [latest] = keys.sort((a, b) => stampOf(entry, b).order - stampOf(entry, a).order);
  return latest && source[latest];
}

/** Answers a root field from the entities that its arguments name, if all of them are cached. */
function lookUp(reading: Reading, { name, args, type }: Field): unknown {
  const { model } = reading.plan;
  const lookup = model.lookups.get(name);
  const ids = typeof lookup === 'string' ? args[lookup] : lookup?.({ ...args });
  if (ids == null) return undefined;
  const keys = toList(ids).map((id) => {
    const found = possibleTypes(model, type.name)
      .flatMap((member) => (isId(id) ? entityKey(member, realId(reading.state, id)) : []))
      .filter((key) => depend(reading, key)?.row);
    // If two types have this id, only the server knows which is meant.
    return found.length === 1 ? found[0] : undefined;
  });
  if (keys.includes(undefined)) return undefined;
  for (const key of keys) reading.unlinked.add(key!);
  return type.item ? keys : keys[0];
}
