import { StrataError } from '../../common/errors';
import { getIn, isObject, setIn, type Fields, type Path } from '../../common/json';
import { checkOptions } from '../../common/options';
import {
  ANY_ID,
  requireFeature,
  type Definition,
  type EntityType,
  type ListPorts,
  type ReceivePayload,
  type Rules,
  type Shape,
  type Slot,
} from '../../plugin';
import type { ApiContext } from '../api/context';
import { hasPages } from '../api/data';
import { endpointOf } from '../api/definitions';

// The result of an endpoint with `lists` has the form that the cache's own lists have: its key holds
// the arguments, its pages are joined, and an adapter's map is a list.

export interface List extends Pick<Rules, 'path' | 'total'> {
  shape: Shape;
  keyset: boolean;
  resultFor(args: unknown): string;
}

export function defineList(
  definition: Definition,
  { api, path, lists }: Pick<ApiContext, 'api' | 'path' | 'lists'>,
  name: string,
  shape: Shape | undefined,
): List {
  const option = `lists.${name}`;
  requireFeature(definition, 'lists', option);
  const { keyset, ...options } = checkOptions(lists[name], option);
  const { infiniteQueryOptions, merge } = endpointOf(api, name);
  if (infiniteQueryOptions) requireFeature(definition, 'paging', option);
  if (merge) {
    throw new StrataError(
      'bad-option',
      `${option} is for an endpoint with merge, whose rows only the app can place. Use an infinite query.`,
    );
  }

  const endpoint = `${path}/lists/${name}`;
  const listed = shape && withoutMaps(shape);
  const ports = definition.ports as ListPorts;
  const rules = ports.defineList(
    definition,
    endpoint,
    listed,
    options,
    !!infiniteQueryOptions,
    option,
  );
  return {
    ...rules,
    shape: setIn(shape, rules.path, getIn(listed, rules.path)) as Shape,
    keyset: !!keyset,
    resultFor: (args) => `${endpoint}(${JSON.stringify(args) ?? ''})`,
  };
}

function withoutMaps(shape: Shape): Shape {
  if (!isObject(shape)) return shape;
  const fields = Object.entries(shape as Record<string, Shape>);
  if (ANY_ID in shape) return [fields[0]![1]];
  return Object.fromEntries(fields.map(([field, inner]) => [field, withoutMaps(inner)]));
}

const idsBeside = (path: Path) => [...path.slice(0, -1), 'ids'];

export function rowsAt(page: unknown, path: Path): unknown[] {
  const rows = getIn(page, path);
  if (!isObject(rows)) return Array.isArray(rows) ? rows : [];
  const ids = getIn(page, idsBeside(path));
  return Array.isArray(ids) ? ids.map((id) => rows[id]) : Object.values(rows);
}

export function withRows(page: unknown, path: Path, rows: unknown[], slot: Slot): unknown {
  if (!isObject(getIn(page, path))) return setIn(page, path, rows);
  // An adapter may have a `selectId` of its own.
  const olds = Object.entries(getIn(page, path) as Record<string, Fields>);
  const isKey = (field: string) => olds.every(([id, row]) => `${row[field]}` === id);
  const idOf = (row: Fields) => (slot.layoutOf(row) as EntityType).idOf(row);
  const isOwn = olds.some(([id, row]) => `${idOf(row)}` !== id);
  const field = isOwn && Object.keys(olds[0]![1]).find(isKey);
  const ids = (rows as Fields[]).map((row) => (field ? row[field] : idOf(row)));
  const mapped = setIn(page, path, Object.fromEntries(ids.map((id, at) => [id, rows[at]])));
  return getIn(page, idsBeside(path)) ? setIn(mapped, idsBeside(path), ids) : mapped;
}

/** Whether the server has pages before and after those of an infinite query, and how many it keeps. */
export interface Ends {
  hasPrevious: boolean;
  hasNext: boolean;
  maxPages?: number;
}

/** What the cache is to receive of an entry's data. With a `direction`, that is the page at that end. */
export function toReceived(
  { shape, path, keyset }: List,
  data: unknown,
  { hasPrevious, hasNext, maxPages }: Ends,
  direction?: string,
): Omit<ReceivePayload, 'key'> {
  const listed = (page: unknown) =>
    isObject(getIn(page, path)) ? setIn(page, path, rowsAt(page, path)) : page;
  if (!hasPages(data)) return { shape, data: listed(data) };

  const backward = direction === 'backward';
  // RTK Query keeps the page params, so here it matters only whether there is one.
  const all = data.pages.map((page, at, { length }) => ({
    page,
    previous: at > 0 || hasPrevious || null,
    next: at < length - 1 || hasNext || null,
  }));
  const pages = !direction ? all : backward ? all.slice(0, 1) : all.slice(-1);
  const [first, ...nextPages] = pages.map(({ page }) => listed(page));
  return {
    ...{ shape, data: first, nextPages, keyset, append: !!direction, backward, maxPages },
    cursors: pages.map(({ next }) => next),
    starts: pages.map(({ previous }) => ({ previous })),
  };
}
