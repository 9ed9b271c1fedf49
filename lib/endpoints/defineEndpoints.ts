import { describe, StrataError } from '../common/errors';
import { checkFunction, checkOptions } from '../common/options';
import { ENDPOINT_NAME } from '../features/requests/endpointName';
import type { Sendable } from '../features/requests/requests';
import type { CacheWith } from '../kernel/cache';
import { definitionOf } from '../kernel/definition/definition';
import { requireFeature } from '../kernel/definition/featureChecks';
import type { Needs } from '../kernel/typing';
import type { MaybeInclude } from '../kernel/viewTyping';
import type { HttpRequest } from '../transport/http/fetchSender';
import {
  createMutation,
  queriesOf,
  type MutationConfig,
  type MutationEndpoint,
} from './createMutation';
import { createQuery, type QueryConfig, type QueryEndpoint } from './createQuery';

/** `Request` is what the transport's `send` takes. */
export interface EndpointBuilder<Entities, Request = HttpRequest, Has = string> {
  query<Data = unknown, Args = void, const Own extends MaybeInclude<Entities, Data> = undefined>(
    config: QueryConfig<Entities, Request, Data, Args, Own> &
      Needs<Has, 'paging', 'nextPage' | 'previousPage'> &
      Needs<Has, 'lists', 'list'>,
  ): QueryEndpoint<Entities, Data, Args, Own>;
  mutation<Data = unknown, Args = void>(
    config: MutationConfig<Entities, Request, Data, Args> &
      Needs<Has, 'renames', 'replaces'> &
      Needs<Has, 'guesses', 'guess'> &
      Sendable<Has>,
  ): MutationEndpoint<Data, Args>;
}

/** An endpoint that has yet to learn its name. */
interface Unnamed {
  kind: keyof EndpointBuilder<unknown>;
  config: never;
}

/** Gives names and types to the loads and writes of a cache. */
export function defineEndpoints<
  Entities,
  Endpoints extends object,
  Request = HttpRequest,
  Has extends string = string,
>(
  cache: CacheWith<Entities, Has> & CacheWith<Entities, 'requests'>,
  build: (builder: EndpointBuilder<Entities, Request, NoInfer<Has>>) => Endpoints,
): Endpoints {
  const definition = definitionOf(cache);
  requireFeature(definition, 'requests', 'defineEndpoints()');
  checkFunction(build, 'the second argument of defineEndpoints()');
  const unnamed = (kind: Unnamed['kind']) => (config: unknown) => ({ kind, config }) as never;
  const built = build({ query: unnamed('query'), mutation: unnamed('mutation') });
  checkOptions(built, 'what the function of defineEndpoints() returns');
  const entries = Object.entries(built) as [string, Unnamed | undefined][];
  const queries = entries.filter(([, it]) => it?.kind === 'query').map(([name]) => name);

  function create(name: string, endpoint: Unnamed | undefined) {
    if (name.includes('(')) {
      throw new StrataError('bad-option', `an endpoint's name may hold no "(", but got "${name}".`);
    }
    if (endpoint?.kind === 'query') return createQuery(definition, name, endpoint.config);
    if (endpoint?.kind === 'mutation') {
      return createMutation(definition, name, endpoint.config, queries);
    }
    throw new StrataError(
      'bad-option',
      `the endpoint "${name}" must come from query() or mutation(), but got ${describe(endpoint)}.`,
    );
  }

  // Queries come first, since defining a mutation shows its stored writes in their lists.
  const endpoints: Record<string, unknown> = Object.fromEntries(entries);
  for (const name of new Set([...queries, ...Object.keys(built)]))
    endpoints[name] = Object.assign(create(name, endpoints[name] as Unnamed), {
      [ENDPOINT_NAME]: name,
    });
  for (const name of queries) queriesOf(definition).add(name);
  return endpoints as Endpoints;
}
