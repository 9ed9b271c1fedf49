import type { Fields } from '../../common/json';
import type { Field } from '../document/plan';
import { hookOf, type ReadHooks } from './hooks';

/** Filters a list, then sorts it. A hook named for a connection gets the nodes of its edges. */
export function arrange({ filter, sort }: ReadHooks, field: Field, items: unknown[]): unknown[] {
  if (!filter && !sort) return items;
  const connection =
    field.name === 'edges' || field.name === 'nodes' ? field.owner.parent : undefined;

  function find<Result>(hooks: Record<string, (...items: never[]) => Result> | undefined) {
    const own = hookOf(hooks, field);
    const hook = (own ?? (connection && hookOf(hooks, connection))) as
      ((...items: unknown[]) => Result) | undefined;
    if (!hook || own || field.name === 'nodes') return hook;
    const alias = field.select().shown.find(({ name }) => name === 'node')?.alias ?? 'node';
    return (...edges: unknown[]) => hook(...edges.map((edge) => (edge as Fields | null)?.[alias]));
  }

  const keep = find(filter);
  const compare = find(sort);
  const kept = keep ? items.filter((item) => keep(item)) : items;
  return compare ? kept.sort(compare) : kept;
}
