import { CombinedError, gql } from '@urql/core';
import * as documents from '../data/graphql.js';
import { urqlClient, watchersRefreshed } from '../support/urql-client.js';

export { createBoard } from './boards/graphcache.js';
export const label = 'Graphcache';

const issuesQuery = gql(documents.issuesQuery);
const issuesFragment = gql(`fragment Issues on Query ${documents.issuesSelection}`);
const renameMutation = gql(documents.renameMutation);
const renamedSubscription = gql(documents.renamedSubscription);
const refusal = new CombinedError({ networkError: new Error('Refused') });

export function createCache() {
  const { client, answers, answer, send, edit, collect } = urqlClient({
    optimistic: { renameIssue: ({ id, title }) => ({ __typename: 'Issue', id, title }) },
  });
  const renames = send(client.subscription(renamedSubscription, {}));

  return {
    // A query's answer is always read back as well, so a fragment is the way to time a write alone.
    write(key, data) {
      edit((cache) => cache.writeFragment(issuesFragment, data, { key }));
      return watchersRefreshed();
    },

    read: (key) => client.readQuery(issuesQuery, { key }).data.issues,

    watch(key, listener) {
      const results = client.query(issuesQuery, { key });
      return results.subscribe(({ data }) => listener(data.issues)).unsubscribe;
    },

    rename(id, title) {
      answer(renames, { issueRenamed: { __typename: 'Issue', id, title } });
      return watchersRefreshed();
    },

    async begin(id, guess) {
      const request = send(client.mutation(renameMutation, { id, title: guess }));
      await watchersRefreshed();
      return {
        commit(title) {
          answer(request, { renameIssue: { __typename: 'Issue', id, title } });
          return watchersRefreshed();
        },
        revert() {
          answers.next({ operation: request, error: refusal, stale: false, hasNext: false });
          return watchersRefreshed();
        },
      };
    },

    release: (key) => edit((cache) => cache.invalidate('Query', 'issues', { key })),

    collect,

    count: () =>
      edit(({ data }) => [...data.records.base.keys()].filter((key) => key.includes(':')).length),
  };
}
