import { hydrate } from 'redux-strata/persist';
import { describe, expect, it } from 'vitest';
import { createApp } from '../support/app.js';
import { createHarbour } from '../support/harbour.js';
import snapshot from './format1.json';
import { QUERIES } from './format1.queries.js';

describe.each(QUERIES)('%s, as format 1 stored it,', (query) => {
  function open() {
    const app = createApp({ backend: createHarbour(8) });
    app.store.dispatch(hydrate(app.cache, snapshot));
    return app;
  }

  it('is read with no request', async () => {
    const { client, server } = open();
    const { data } = await server.execute({ query });
    expect(client.query(query, { localOnly: true })).toMatchObject({ status: 'complete', data });
  });

  it('pages on, and is renewed by a refetch', async () => {
    const { client, server, db } = open();
    const more = query.replace(/(first|last|limit): 2/, '$1: 3');
    expect(await client.fetch(more)).toEqual(await server.execute({ query: more }));
    db.remove(2);
    expect(await client.query(query).refetch()).toEqual(await server.execute({ query }));
  });
});
