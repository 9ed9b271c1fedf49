import { getIntrospectionQuery, graphqlSync, parse } from 'graphql';
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { transportMiddleware, withEntities } from 'redux-strata';
import { createClient, defineGraphQLCache, transformSchema } from 'redux-strata/graphql';
import { schemaTransport } from 'redux-strata/testing';
import { expect, it } from 'vitest';
import { randomSyntax } from './support/syntax.js';
import { seeded } from './support/zoo.js';

const SEEDS = Number(process.env.SEEDS ?? 30);
const FIRST = Number(process.env.FIRST_SEED ?? 1);

it.each(Array.from({ length: SEEDS }, (_, index) => FIRST + index))(
  'documents and schema defaults mean what they mean to graphql-js (seed %i)',
  async (seed) => {
    const random = seeded(seed * 32_452_843);
    const { schema, rootValue, operation } = randomSyntax(random);
    const httpTransport = schemaTransport({ schema, rootValue });
    const introspection = graphqlSync({ schema, source: getIntrospectionQuery() });
    const cache = defineGraphQLCache({ schema: transformSchema(introspection) });
    const store = createStore(
      withEntities(cache)((state = {}) => state),
      applyMiddleware(transportMiddleware()),
    );
    const client = createClient({ store, cache, httpTransport, prune: seed % 3 > 0 });

    async function check({ kind, query, variables }) {
      const context = JSON.stringify({ query, variables });
      const { data, errors } = await httpTransport({ query, variables });
      expect(errors?.[0].message, context).toBeUndefined();
      const document = random() < 0.3 ? parse(query) : query;
      const reply = await client[kind === 'query' ? 'fetch' : 'mutate'](document, { variables });
      expect(JSON.stringify(reply), context).toBe(JSON.stringify({ data }));
    }

    // One cache serves them all, so two values that it takes for one give a wrong answer.
    for (let round = 0; round < 8; round++)
      await Promise.all([operation(), operation()].map(check));
  },
);
