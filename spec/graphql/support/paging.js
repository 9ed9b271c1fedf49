import { expect } from 'vitest';
import { createApp } from './app.js';
import { createHarbour } from './harbour.js';

/** An app on the harbour. `agrees` fetches a query, and compares it with the server's own answer. */
export function setUp(options) {
  const app = createApp({ backend: createHarbour(), ...options });
  const load = (query, n) => app.client.fetch(query, { variables: { n } });

  /** What the server would answer if it had no cap. */
  async function expected(query, variables) {
    const { cap } = app.db;
    app.db.cap = Infinity;
    const { data } = await app.server.execute({ query, variables });
    app.db.cap = cap;
    return data;
  }
  async function agrees(query, variables) {
    const { data, error } = await app.client.fetch(query, { variables });
    expect({ data, error }).toEqual({ data: await expected(query, variables) });
  }
  return { ...app, load, expected, agrees };
}
