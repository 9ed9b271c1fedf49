import { createServer } from 'node:http';
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { transportMiddleware, withEntities } from 'redux-strata';
import { createClient, defineGraphQLCache, httpTransport } from 'redux-strata/graphql';
import { createProject } from '../../cli/support/project.js';

/** Serves `handle(request, response)` on loopback. */
export async function serve(handle) {
  const server = createServer(handle);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/graphql`, close };
}

/** A client whose schema comes from the schema command. `requests` notes what goes to the server. */
export async function connect(url, { transport = httpTransport, http, lookups, ...options } = {}) {
  const schema = await createProject().generate(url);
  const cache = defineGraphQLCache({ schema, lookups });
  const store = createStore(
    withEntities(cache)((state = {}) => state),
    applyMiddleware(transportMiddleware({ retry: false })),
  );
  const requests = [];
  const note = (target, init) => (requests.push(init), fetch(target, init));
  const send = transport(url, { fetch: note, ...http });
  const client = createClient({ store, cache, httpTransport: send, ...options });

  /** Reads a query on each change of state, as a container does, and gives its latest result. */
  function mount(...query) {
    const read = () => client.query(...query);
    store.subscribe(read);
    read();
    return read;
  }
  return { schema, cache, client, requests, mount };
}
