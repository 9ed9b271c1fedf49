import { getIn } from '../../common/json';
import { ANY_ID, type Definition, type Shape, type Slot } from '../../plugin';
import type { ApiContext, QueryEntry } from '../api/context';
import { hasPages } from '../api/data';
import { defineList, type List } from './lists';
import { provideTag, refetchStaleLists } from './refetch';

/** What the options say of one endpoint. */
export interface Endpoint {
  name: string;
  /** The shape of the data that one of its entries has. */
  shapeOf(data: unknown): Shape;
  slotOf(data: unknown): Slot;
  /** Whether an answer has a list or a map of entities that no entity holds. */
  hasRows: boolean;
  list?: List;
}

export interface LocalContext extends ApiContext {
  /** By name. */
  endpoints: Map<string, Endpoint>;
}

/** Undefined for an entry with no data or no shape. */
export const endpointFor = ({ endpoints }: LocalContext, entry?: QueryEntry) =>
  entry?.data === undefined ? undefined : endpoints.get(entry.endpointName);

export function defineEndpoints(
  definition: Definition,
  settings: Pick<ApiContext, 'api' | 'path' | 'shapes' | 'lists'>,
): LocalContext['endpoints'] {
  const { api, shapes, lists } = settings;

  function define(name: string): Endpoint {
    const shape = shapes[name]!;
    // An infinite query may be given the shape of one page, or that of all its data.
    const [inner] = [getIn(shape, ['pages'])].flat() as Shape[];
    const page = typeof inner === 'object' ? inner : shape;
    const pages = inner ? shape : { pages: [shape] as const };
    const shapeOf = (data: unknown) => (hasPages(data) ? pages : shape);
    const endpoint = {
      name,
      hasRows: hasRows(page),
      shapeOf,
      slotOf: (data: unknown) => definition.slotOf(shapeOf(data)),
    };
    if (!Object.hasOwn(lists, name)) return endpoint;

    const list = defineList(definition, settings, name, page);
    provideTag(api, name);
    refetchStaleLists(api);
    return { ...endpoint, list };
  }
  return new Map(Object.keys({ ...shapes, ...lists }).map((name) => [name, define(name)]));
}

const hasRows = (shape?: Shape): boolean =>
  typeof shape === 'object' &&
  (Array.isArray(shape) || ANY_ID in shape || Object.values(shape).some(hasRows));
