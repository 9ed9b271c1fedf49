import { graphql, GraphQLSchema } from 'graphql';
import { describe, StrataError } from '../common/errors';
import { checkOptions } from '../common/options';
import type { GraphQLAnswer, Transport } from '../graphql/transports/transport';

export interface SchemaTransportOptions {
  /** An executable schema, or one from `buildSchema` whose resolvers are in `rootValue`. */
  schema: GraphQLSchema;
  rootValue?: unknown;
  /** Given to every resolver. */
  context?: unknown;
}

/** A GraphQL transport that runs queries and mutations in this process, with no HTTP. */
export function schemaTransport(options: SchemaTransportOptions): Transport {
  checkOptions(options, 'schemaTransport()', ['schema', 'rootValue', 'context']);
  const { schema, rootValue, context } = options;
  if (typeof schema?.getQueryType !== 'function') {
    throw new StrataError(
      'bad-option',
      `schema must be a GraphQLSchema, but got ${describe(schema)}. Make one with buildSchema().`,
    );
  }

  const runnable = withWholeAnswers(schema);
  return async ({ query, variables, operationName }) => {
    const answer = await graphql({
      schema: runnable,
      rootValue,
      contextValue: context,
      source: query,
      variableValues: variables && overTheWire(variables),
      operationName,
    });
    return overTheWire(answer) as GraphQLAnswer;
  };
}

/** graphql 17 refuses to run a schema that declares `@defer` or `@stream`. The client sends neither. */
function withWholeAnswers(schema: GraphQLSchema): GraphQLSchema {
  const all = schema.getDirectives();
  const directives = all.filter(({ name }) => name !== 'defer' && name !== 'stream');
  return directives.length < all.length
    ? new GraphQLSchema({ ...schema.toConfig(), directives })
    : schema;
}

/** Dates, errors and class instances must arrive as they would from a real server. */
const overTheWire = <T>(value: T): T => JSON.parse(JSON.stringify(value));
