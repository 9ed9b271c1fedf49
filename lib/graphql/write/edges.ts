import { isObject, type Fields } from '../../common/json';
import type { Field } from '../document/plan';
import { FAILED, type Nested, type Patch } from './patch';

/** Adds an answer's `edges` or `nodes` to a connection's one list of edges, so the two cannot drift apart. */
export function foldEdges(nested: Nested[], { isNodes }: Field, value: unknown): void {
  const edges = isNodes && Array.isArray(value) ? value.map(edgeOf) : value;
  const known = nested.find(({ key }) => key === 'edges');
  if (!known) nested.push({ key: 'edges', value: edges });
  else if (
    Array.isArray(known.value) &&
    Array.isArray(edges) &&
    known.value.length === edges.length
  )
    known.value = known.value.map((edge, index) => zip(edge, edges[index]));
  else if (!isNodes) known.value = edges;
}

function edgeOf(node: unknown): Patch | typeof FAILED {
  if (node === FAILED) return FAILED;
  return isObject(node)
    ? { fields: {}, nested: [{ key: 'node', value: node }] }
    : { fields: { node }, nested: undefined };
}

function zip(a: Patch | null | typeof FAILED, b: Patch | null | typeof FAILED) {
  if (!a || !b) return a === FAILED ? b : b === FAILED ? a : null;
  return {
    fields: { ...a.fields, ...b.fields },
    nested: [...(a.nested ?? []), ...(b.nested ?? [])],
  };
}

/** The cursor of each entity in a plain list, by its key. */
export function cursorsOf(field: Field, given: unknown, items: unknown[]): Fields {
  const entries = (given as Fields[]).flatMap((data, index) => {
    if (typeof items[index] !== 'string') return [];
    const { fields } = field.select(data.__typename as string);
    const cursor = fields.find(({ name }) => name === 'cursor');
    return [[items[index], (cursor && data[cursor.alias]) ?? null]];
  });
  return Object.fromEntries(entries);
}
