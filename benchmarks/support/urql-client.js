import { Client, gql, makeResult } from '@urql/core';
import { cacheExchange } from '@urql/exchange-graphcache';
import { filter, makeSubject, merge, pipe, tap } from 'wonka';

const editSubscription = gql('subscription { edit }');

// Graphcache collects in a zero-delay timer. Catching the timer lets `collect` time that work
// without the wait, and no other workload pays for it.
let collector;
globalThis.setTimeout = (callback) => void (collector = callback);

// The client refreshes watchers in a microtask, which this one follows.
export const watchersRefreshed = () => Promise.resolve();

/** A real urql client with Graphcache, whose last exchange stands in for the server. */
export function urqlClient(config) {
  const answers = makeSubject();
  let lastRequest;
  function accept(operation) {
    if (operation.kind === 'query') throw new Error('A query missed the cache.');
    if (operation.kind !== 'teardown') lastRequest = operation;
  }
  const server = () => (operations) => {
    const requests = pipe(
      operations,
      tap(accept),
      filter(() => false),
    );
    return merge([requests, answers.source]);
  };
  const answer = (request, data) => answers.next(makeResult(request, { data }));

  let pendingEdit;
  const graphcache = cacheExchange({
    ...config,
    updates: { Subscription: { edit: (_result, _args, cache) => pendingEdit(cache) } },
  });
  const client = new Client({ url: '/graphql', exchanges: [graphcache, server] });

  function send(source) {
    source.subscribe(() => {});
    return lastRequest;
  }
  const edits = send(client.subscription(editSubscription, {}));

  // The cache can be changed directly only from inside an updater.
  function edit(change) {
    let outcome;
    pendingEdit = (cache) => void (outcome = change(cache));
    answer(edits, { edit: true });
    pendingEdit = undefined;
    return outcome;
  }

  function collect() {
    // Any use of the cache sets the timer.
    if (!collector) edit(() => {});
    const run = collector;
    collector = undefined;
    run();
  }

  return { client, answers, answer, send, edit, collect };
}
