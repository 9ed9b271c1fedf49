import { describe, StrataError } from '../common/errors';
import { checkFunction, checkOptions } from '../common/options';
import type { Cache } from '../core/cache';
import type { MaybeInclude } from '../kernel/viewTyping';
import type { HttpRequest } from '../transport/http/fetchSender';
import { createMutation, type MutationConfig, type MutationEndpoint } from './createMutation';
import { createQuery, type QueryConfig, type QueryEndpoint } from './createQuery';

/** `Request` is what the transport's `send` takes. */
export interface EndpointBuilder<Entities, Request = HttpRequest> {
  query<Data = unknown, Args = void, const Own extends MaybeInclude<Entities, Data> = undefined>(
    config: QueryConfig<Entities, Request, Data, Args, Own>,
  ): QueryEndpoint<Entities, Data, Args, Own>;
  mutation<Data = unknown, Args = void>(
    config: MutationConfig<Entities, Request, Data, Args>,
  ): MutationEndpoint<Data, Args>;
}

/** An endpoint that has yet to learn its name. */
interface Unnamed {
  kind: keyof EndpointBuilder<unknown>;
  config: never;
}

/** Gives names and types to the loads and writes of a cache. */
export function defineEndpoints<Entities, Endpoints extends object, Request = HttpRequest>(
  cache: Cache<Entities>,
  build: (builder: EndpointBuilder<Entities, Request>) => Endpoints,
): Endpoints {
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
    if (endpoint?.kind === 'query') return createQuery(cache as Cache, name, endpoint.config);
    if (endpoint?.kind === 'mutation') {
      return createMutation(cache as Cache, name, endpoint.config, queries);
    }
    throw new StrataError(
      'bad-option',
      `the endpoint "${name}" must come from query() or mutation(), but got ${describe(endpoint)}.`,
    );
  }
  return Object.fromEntries(entries.map(([name, it]) => [name, create(name, it)])) as Endpoints;
}
