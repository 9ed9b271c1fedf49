// InMemoryCache alone, with result caching on, through the calls that ApolloClient makes.
import { InMemoryCache } from '@apollo/client/cache';
import { parse } from 'graphql';
import { issuesQuery } from '../data/graphql.js';

export { createBoard } from './boards/apollo.js';
export const label = 'Apollo';

// ApolloClient adds __typename to a document once, before the cache sees it.
const query = new InMemoryCache().transformDocument(parse(issuesQuery));

export function createCache() {
  const cache = new InMemoryCache();
  let transactions = 0;

  function rename(id, title) {
    cache.modify({
      id: cache.identify({ __typename: 'Issue', id }),
      fields: { title: () => title },
    });
  }

  return {
    write(key, data) {
      cache.writeQuery({ query, variables: { key }, data });
    },

    read: (key) => cache.readQuery({ query, variables: { key }, optimistic: true }).issues,

    watch: (key, listener) =>
      cache.watch({
        query,
        variables: { key },
        optimistic: true,
        immediate: true,
        callback: ({ result }) => listener(result.issues),
      }),

    rename,

    begin(id, guess) {
      const layer = String(++transactions);
      cache.recordOptimisticTransaction(() => rename(id, guess), layer);
      return {
        commit: (title) =>
          cache.batch({
            update: () => rename(id, title),
            optimistic: false,
            removeOptimistic: layer,
          }),
        revert: () => cache.removeOptimistic(layer),
      };
    },

    release: (key) => cache.evict({ fieldName: 'issues', args: { key } }),

    collect: () => cache.gc(),

    count: () => Object.keys(cache.extract()).filter((id) => id.includes(':')).length,
  };
}
