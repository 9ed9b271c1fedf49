import { isEqual } from '../../common/equality';
import { getOwn, isObject, type Fields } from '../../common/json';
import { isConnection, type Field } from '../document/plan';
import { joinPage } from '../paging/joinPage';
import { identityOf } from '../paging/run';

/** Stands in a stored list for an item that an error took. It reads as null, and as missing. */
export const FAILED = false;

/** What an answer says about one object. */
export interface Patch {
  /** Scalars and links, which replace what is stored. */
  fields: Fields;
  /** Pages and embedded objects, which must be laid over what is stored. They hold patches. */
  nested: { field: Field; value: unknown; cursors: Fields | undefined }[] | undefined;
}

/** Set when a new value keeps something that the answer did not confirm. */
interface Outcome {
  isPartial: boolean;
}

/** Lays nested values over `object`, in place. Returns the keys written, and whether each is partial. */
export function applyNested(object: Fields, nested: Patch['nested']): Map<string, boolean> {
  const written = new Map<string, boolean>();
  for (const { field, value, cursors } of nested ?? []) {
    const outcome = { isPartial: false };
    const put = (key: string, stored: unknown, isPartial = false) => {
      if (stored === undefined) delete object[key];
      else object[key] = stored;
      written.set(key, isPartial || outcome.isPartial);
    };
    const { page, key, owner } = field;
    if (page) {
      joinPage(object, { page, cursors, over: (old) => combine(old, value, outcome, true) }, put);
    } else if (field.name === 'nodes' && isConnection(owner)) {
      put('edges', withNodes(object.edges, value, outcome));
    } else {
      put(key, combine(getOwn(object, key), value, outcome, isConnection(owner)));
    }
  }
  return written;
}

/** The stored form of a value from an answer. Other queries' fields of embedded objects stay. */
export function combine(old: unknown, value: unknown, outcome: Outcome, isPage = false): unknown {
  if (Array.isArray(value))
    return combineLists(Array.isArray(old) ? old : undefined, value, outcome, isPage);
  if (!isObject(value)) return value;

  const { fields, nested } = value as unknown as Patch;
  const base =
    isObject(old) && (old.__typename ?? fields.__typename) === fields.__typename ? old : {};
  const object = { ...base, ...fields };
  const written = applyNested(object, nested);
  outcome.isPartial ||= Object.keys(object).some(
    (key) => written.get(key) ?? !Object.hasOwn(fields, key),
  );
  return isEqual(base, object) ? base : object;
}

function combineLists(
  old: unknown[] | undefined,
  list: unknown[],
  outcome: Outcome,
  isPage: boolean,
) {
  let known: Map<unknown, unknown> | undefined;
  const items = list.map((item, index) => {
    const inPlace = old?.length === list.length ? old[index] : undefined;
    const fields = isObject(item) ? (item as unknown as Patch).fields : undefined;
    // An object is taken for the one in its place unless they disagree. An edge can also be found.
    if (!fields || agree(inPlace, fields)) return combine(inPlace, item, outcome);
    known ??= new Map(old?.map((other) => [identityOf(other), other]));
    known.delete(undefined);
    return combine(known.get(identityOf(fields)), item, outcome);
  });
  if (!old || isPage || !items.includes(FAILED) || old.includes(FAILED)) return items;
  // A list with a gap must not replace one that other queries show.
  outcome.isPartial = true;
  return old;
}

function agree(old: unknown, fields: Fields): boolean {
  return (
    isObject(old) &&
    Object.keys(fields).every((key) => !(key in old) || isEqual(old[key], fields[key]))
  );
}

/** A connection's `nodes` are stored in its edges, so that the two cannot drift apart. */
function withNodes(edges: unknown, nodes: unknown, outcome: Outcome): unknown {
  if (!Array.isArray(edges) || !Array.isArray(nodes) || edges.length !== nodes.length) return edges;
  return edges.map((edge: unknown, index) =>
    isObject(edge) && isObject(nodes[index])
      ? { ...edge, node: combine(edge.node, nodes[index], outcome) }
      : edge,
  );
}
