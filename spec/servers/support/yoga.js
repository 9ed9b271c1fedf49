import { useAPQ } from '@graphql-yoga/plugin-apq';
import { usePersistedOperations } from '@graphql-yoga/plugin-persisted-operations';
import { createGraphQLError, createSchema, createYoga } from 'graphql-yoga';
import { onTestFinished } from 'vitest';
import { serve } from './connect.js';
import { createResolvers, typeDefs } from './library.js';

/** With `trusted`, documents by hash, it runs no others once that has any. `false` knows no hashes. */
export async function startYoga(trusted) {
  const resolvers = createResolvers({
    refuse: (message, code) => createGraphQLError(message, { extensions: { code } }),
    textOf: (file) => file.text(),
  });
  const plugin = trusted
    ? usePersistedOperations({
        getPersistedOperation: (hash) => trusted[hash] ?? null,
        allowArbitraryOperations: () => Object.keys(trusted).length === 0,
      })
    : useAPQ();
  const yoga = createYoga({
    schema: createSchema({ typeDefs, resolvers }),
    context: ({ request }) => ({ token: request.headers.get('authorization') }),
    plugins: trusted === false ? [] : [plugin],
    graphiql: false,
    logging: false,
  });
  const { url, close } = await serve(yoga);
  onTestFinished(close);
  return url;
}
