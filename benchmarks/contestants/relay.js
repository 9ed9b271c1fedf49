// Compiled artefacts, retained queries, snapshot subscriptions and optimistic responses.
import {
  Environment,
  Network,
  Observable,
  RecordSource,
  Store,
  commitLocalUpdate,
  commitMutation,
  createOperationDescriptor,
} from 'relay-runtime';
import IssuesQuery from '../dist/relay/__generated__/IssuesQuery.graphql.js';
import RenameMutation from '../dist/relay/__generated__/RenameMutation.graphql.js';

export { createBoard } from './boards/relay.js';
export const label = 'Relay';

export function createCache() {
  // The collector's steps wait here until `collect`, so no other workload pays for them.
  const collectorSteps = [];
  const store = new Store(new RecordSource(), {
    gcReleaseBufferSize: 0,
    gcScheduler: (step) => collectorSteps.push(step),
  });
  let lastRequest;
  const network = Network.create(() => Observable.create((sink) => void (lastRequest = sink)));
  const environment = new Environment({ store, network });
  const queries = new Map();

  const lookup = (key) => environment.lookup(queries.get(key).operation.fragment);

  return {
    write(key, data) {
      if (!queries.has(key)) {
        const operation = createOperationDescriptor(IssuesQuery, { key });
        queries.set(key, { operation, retention: environment.retain(operation) });
      }
      environment.commitPayload(queries.get(key).operation, data);
    },

    read: (key) => lookup(key).data.issues,

    watch(key, listener) {
      const snapshot = lookup(key);
      listener(snapshot.data.issues);
      return environment.subscribe(snapshot, ({ data }) => listener(data.issues)).dispose;
    },

    rename(id, title) {
      commitLocalUpdate(environment, (records) => records.get(id).setValue(title, 'title'));
    },

    begin(id, guess) {
      commitMutation(environment, {
        mutation: RenameMutation,
        variables: { id, title: guess },
        optimisticResponse: { renameIssue: { id, title: guess } },
        onError() {},
      });
      const request = lastRequest;
      return {
        commit(title) {
          request.next({ data: { renameIssue: { id, title } } });
          request.complete();
        },
        revert: () => request.error(refusal),
      };
    },

    release(key) {
      queries.get(key).retention.dispose();
      queries.delete(key);
    },

    collect() {
      store.scheduleGC();
      while (collectorSteps.length > 0) collectorSteps.shift()();
    },

    count: () => store.getSource().getRecordIDs().filter(isEntityId).length,
  };
}

const refusal = new Error('Refused');
const isEntityId = (id) => !id.startsWith('client:');
