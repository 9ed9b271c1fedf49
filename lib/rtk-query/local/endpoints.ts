import { getIn } from '../../common/json';
import type { Definition, Shape } from '../../plugin';
import type { ApiContext } from '../api/context';
import { hasPages } from '../api/data';
import { defineList, type List } from './lists';
import { provideTag, refetchStaleLists } from './refetch';

/** What the options say of one endpoint. */
export interface Endpoint {
  name: string;
  /** The shape of the data that one of its entries has. */
  shapeOf(data: unknown): Shape;
  list?: List;
}

/** By name. */
export type Endpoints = Map<string, Endpoint>;

export function defineEndpoints(
  definition: Definition,
  settings: Pick<ApiContext, 'api' | 'path' | 'shapes' | 'lists'>,
): Endpoints {
  const { api, shapes, lists } = settings;
  const endpoints: Endpoints = new Map();
  for (const name of new Set([...Object.keys(shapes), ...Object.keys(lists)])) {
    const shape = shapes[name]!;
    // An infinite query may be given the shape of one page, or that of all its data.
    const [inner] = [getIn(shape, ['pages'])].flat() as Shape[];
    const page = typeof inner === 'object' ? inner : shape;
    const pages = inner ? shape : { pages: [shape] as const };
    const list = Object.hasOwn(lists, name)
      ? defineList(definition, settings, name, page)
      : undefined;
    endpoints.set(name, { name, list, shapeOf: (data) => (hasPages(data) ? pages : shape) });
    provideTag(api, name, list);
    if (list) refetchStaleLists(api);
  }
  return endpoints;
}
