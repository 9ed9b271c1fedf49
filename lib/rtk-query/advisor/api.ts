import { isObject } from '../../common/json';
import type { Queries, RequestAction } from '../api/context';
import type { Api, EndpointDefinition } from '../api/definitions';

export interface Tag {
  type: string;
  id?: string | number;
}

export const queriesOf = (api: Api, state: unknown): Queries | undefined =>
  (state as Record<string, { queries?: Queries } | undefined> | undefined)?.[api.reducerPath]
    ?.queries;

/** An infinite query's pages, or else the data as the only one. */
export function pagesOf(definition: EndpointDefinition, data: unknown): unknown[] {
  if (!definition.infiniteQueryOptions) return [data];
  return isObject(data) && Array.isArray(data.pages) ? data.pages : [];
}

/** The tags that an answer provides or invalidates. The state lacks the latter. */
export function tagsOf(definition: EndpointDefinition, { payload, meta }: RequestAction): Tag[] {
  const given = definition.providesTags ?? definition.invalidatesTags;
  const tags: unknown =
    typeof given === 'function'
      ? given(payload, undefined, meta.arg.originalArgs, meta.baseQueryMeta)
      : given;
  return toTags(tags);
}

export function toTags(tags: unknown): Tag[] {
  if (!Array.isArray(tags)) return [];
  return tags.filter(Boolean).map((tag) => (typeof tag === 'string' ? { type: tag } : tag));
}
