import { lruMemoize } from 'reselect';
import { hasSameItems } from '../common/equality';
import type { Fields } from '../common/json';
import { checkFunction, checkOptions } from '../common/options';
import { graphAt, readNode, type Graph, type Node } from '../entities/read/graph';
import { entityKey, idOfKey } from '../entities/records/keys';
import type { CacheState, Entry } from '../entities/records/state';
import { forEach } from '../entities/records/table';
import { noteRead } from '../ttl/reads';
import type { SelectorContext } from './context';

export interface ListOptions<T, Args extends unknown[]> {
  filter?: (entity: T, ...args: Args) => unknown;
  /** Without it, and between equals, the order is by id: numbers first, then text. */
  sort?: (a: T, b: T, ...args: Args) => number;
}

/** How many different argument lists one selector remembers. */
const REMEMBERED = 100;

export function makeListSelector(
  { definition, selectCache }: SelectorContext,
  type: string,
  options: ListOptions<Fields, unknown[]> = {},
) {
  definition.requireType(type, 'the selector');
  checkOptions(options, 'makeListSelector()', ['filter', 'sort']);
  const { filter, sort } = options;
  if (filter !== undefined) checkFunction(filter, 'filter');
  if (sort !== undefined) checkFunction(sort, 'sort');

  function liveList(...args: unknown[]) {
    let source: Node[] | undefined;
    let shown: Node[] = [];
    let list: Fields[] = [];

    return (state: CacheState) => {
      const nodes = nodesOfType(graphAt(definition, state), type);
      if (nodes !== source) {
        shown = nodes.filter(({ value }) => !filter || filter(value!, ...args));
        if (sort) shown.sort((a, b) => sort(a.value!, b.value!, ...args));
        const next = shown.map(({ value }) => value!);
        if (!hasSameItems(list, next)) list = next;
        source = nodes;
      }
      if (state.usage?.probing) for (const { key } of shown) noteRead(state, key);
      return list;
    };
  }

  const listFor = lruMemoize(liveList, { maxSize: REMEMBERED });
  return (state: unknown, ...args: unknown[]) => listFor(...args)(selectCache(state));
}

/** All the entities of a type, by id. It is the same array until one of them changes. */
function nodesOfType(graph: Graph, type: string): Node[] {
  let table = graph.tables.get(type);
  if (!table) {
    const keys = new Set<string>();
    const prefix = entityKey(type, '');
    const note = ({ key, row }: Entry) =>
      key.startsWith(prefix) && (row ? keys.add(key) : keys.delete(key));
    forEach(graph.state.records, note);
    forEach(graph.state.guessed, note);
    graph.tables.set(type, (table = { keys, sortedKeys: undefined, nodes: undefined }));
  }
  if (!table.sortedKeys) {
    table.sortedKeys = sortById(table.keys);
    // Kept in order, the keys sort in linear time after the next small change.
    table.keys = new Set(table.sortedKeys);
  }
  return (table.nodes ??= table.sortedKeys.map((key) => readNode(graph, key)!));
}

function sortById(keys: Set<string>): string[] {
  const rank = (id: string) => (/^-?\d+$/.test(id) ? Number(id) : Infinity);
  return Array.from(keys, (key) => ({ key, rank: rank(idOfKey(key)) }))
    .sort((a, b) => a.rank - b.rank || (a.key < b.key ? -1 : 1))
    .map(({ key }) => key);
}
